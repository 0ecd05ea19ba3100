/** Widens a Content Security Policy by just what tracing needs, so that it still blocks the rest. */
import { randomBytes } from 'node:crypto';

const HASH = /^'sha(?:256|384|512)-/i;
const HASH_OR_NONCE = /^'(?:sha\d+-|nonce-|strict-dynamic)/i;

/** The policies of one response. */
export class Policies {
  /** For the recorder's tag, and for scripts that a policy knew by a hash of their old text. */
  readonly nonce = randomBytes(16).toString('base64');
  readonly #hashes = new Set<string>();
  readonly #upstream: URL;
  readonly #own: URL;

  /** `own` is the address of the folder that holds the recorder and the relay. */
  constructor(upstream: URL, own: URL) {
    this.#upstream = upstream;
    this.#own = own;
  }

  /** Takes a hash as `integrity` has it: `sha256-…`. */
  allows(hash: string): boolean {
    return this.#hashes.has(`'${hash}'`);
  }

  /** Takes the value of a header or a meta element. Commas separate policies. */
  widen(policies: string): string {
    return policies
      .split(',')
      .map((policy) => this.#widenOne(policy))
      .join(', ');
  }

  #widenOne(policy: string): string {
    const directives = new Map<string, string[]>();
    for (const directive of policy.split(';')) {
      const [name, ...sources] = directive.trim().split(/\s+/);
      if (name && !directives.has(name.toLowerCase()))
        directives.set(
          name.toLowerCase(),
          sources.flatMap((source) => this.#withTwin(source)),
        );
    }
    // The proxy speaks plain HTTP.
    directives.delete('upgrade-insecure-requests');
    const allow = (name: string, old: string[], ...added: string[]): unknown =>
      directives.set(name, [...old.filter((source) => source !== "'none'"), ...added]);

    const fallback = directives.get('default-src');
    const connections = directives.get('connect-src') ?? fallback;
    if (connections) allow('connect-src', connections, this.#own.href);
    for (const name of ['script-src', 'script-src-elem']) {
      const sources = directives.get(name) ?? (name === 'script-src' ? fallback : undefined);
      if (!sources) continue;
      for (const source of sources) if (HASH.test(source)) this.#hashes.add(source);
      // In any other policy, a nonce would switch 'unsafe-inline' off.
      const takesNonce = sources.some((source) => HASH_OR_NONCE.test(source));
      allow(name, sources, this.#own.href, ...(takesNonce ? [`'nonce-${this.nonce}'`] : []));
    }
    return [...directives].map(([name, sources]) => [name, ...sources].join(' ')).join('; ');
  }

  /** What a policy allows on the upstream by name, it has to allow on the proxy. */
  #withTwin(source: string): string[] {
    const [, scheme = 'http', host, path = ''] = /^(?:(\w+):\/\/)?([^/]+)(.*)$/.exec(source) ?? [];
    if (host !== this.#upstream.host) return [source];
    return [source, `${scheme.startsWith('ws') ? 'ws' : 'http'}://${this.#own.host}${path}`];
  }
}
