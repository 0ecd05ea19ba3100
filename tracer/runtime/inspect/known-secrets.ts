/** Values that are known to be secrets, so that they are masked under other names and inside longer texts too. */
import type { Site, SourceFile } from '../../trace/format.ts';
import { blankOut } from '../../trace/masked-source.ts';
import {
  append,
  charCodeAt,
  contains,
  forEach,
  indexOf,
  mapList,
  parseJson,
  SafeMap,
  SafeWeakMap,
  slice,
  stringify,
} from '../builtins.ts';
import { findSecrets } from './find-secrets.ts';
import { count, isDigit, isLetter, isSecret } from './secret-names.ts';

export const MASK = '‹masked›';

/** A preview shows only the start of a text; a secret that begins there ends well before this. */
export const SCRUBBED_LENGTH = 8192;
/** A server sees a new token with every request. */
const MAX_PASSING = 512;
const LITERALS = ['literal', 'operand'] as const;

const encodeForUrl = encodeURIComponent;
const Bytes = Uint8Array;
const isAlphanumeric = (code: number): boolean => isLetter(code) || isDigit(code);

/** The value of a site's string or number. */
function valueOf(literal: string | undefined): string | undefined {
  if (literal?.[0] === '"') return parseJson(literal) as string;
  return literal && isDigit(charCodeAt(literal, 0)) ? literal : undefined;
}

export class KnownSecrets {
  /** Rises with each new secret. */
  revision = 0;
  readonly #lasting: string[] = [];
  readonly #passing: string[] = [];
  readonly #all = new SafeMap<string, true>();
  /** Texts that the analysis compares, and the mask of each once it needs one. */
  readonly #compared = new SafeMap<string, string | undefined>();
  #numbered = 0;
  readonly #files = new SafeWeakMap<SourceFile, { masked: SourceFile; revision: number }>();

  /** One that `lasts` comes from the source or the environment, and is never forgotten. */
  add(whole: string, lasts: boolean = false): void {
    const text = slice(whole, 0, SCRUBBED_LENGTH / 2);
    // A short number turns up by chance: `pin = 4096` must not hide every 4096.
    const isShort = text.length < (count(text, isLetter) > 0 ? 4 : 6);
    if (isShort || this.#all.has(text) || contains(MASK, text)) return;
    const passing = this.#passing;
    if (passing.length >= MAX_PASSING)
      for (; passing.length > MAX_PASSING / 2; passing.length--)
        this.#all.delete(passing[passing.length - 1]!);
    const isAscii = count(text, (code) => code > 127) === 0;
    forEach([text, slice(stringify(text), 1, -1), isAscii ? encodeForUrl(text) : text], (form) => {
      if (!this.#all.has(form)) append(lasts ? this.#lasting : passing, form);
      this.#all.set(form, true);
    });
    this.revision++;
  }

  /** Adds the text if its name gives it away, and the secrets inside it. */
  learn(text: string, name: string | undefined, lasts: boolean = false): void {
    if (name !== undefined && isSecret(name, text)) this.add(text, lasts);
    // The password in a URL is still one after the program has parsed it out.
    if (text.length > 12 && text.length < SCRUBBED_LENGTH)
      findSecrets(text, (start, end) => this.add(slice(text, start, end), lasts));
  }

  /** Whether `this.key === 'a'` holds for a value is told from their previews, so this text gets a mask of its own. */
  keepApart(text: string): void {
    if (!this.#compared.has(text)) this.#compared.set(text, undefined);
  }

  keepOperandsApart({ operand, result, parameterUses }: Partial<Site>): void {
    const value = valueOf(operand);
    if (value !== undefined) this.keepApart(value);
    if (result) this.keepOperandsApart(result);
    if (parameterUses) forEach(parameterUses, (use) => this.keepOperandsApart(use));
  }

  /** What stands for the text if all of it is a secret. `name` is what holds it. */
  maskOf(text: string, name: string | undefined): string | undefined {
    if (!this.#all.has(text) && !(name !== undefined && isSecret(name, text))) return undefined;
    if (!this.#compared.has(text)) return MASK;
    const mask = this.#compared.get(text) ?? `‹masked ${++this.#numbered}›`;
    this.#compared.set(text, mask);
    return mask;
  }

  /** Masks the known secrets in a text and, with `finds`, those that it gives away itself. */
  maskIn(text: string, finds: boolean = true): string {
    // Marked first and replaced afterwards, since one secret may hold another.
    let marks: Uint8Array | undefined;
    const mark = (start: number, end: number): void => {
      marks ??= new Bytes(text.length);
      while (start < end) marks[start++] = 1;
    };
    const markAll = (secret: string): void => {
      if (secret.length > text.length) return;
      for (let at = indexOf(text, secret); at >= 0; at = indexOf(text, secret, at + 1)) {
        const end = at + secret.length;
        // The password `test` is not in "latest".
        const isInWord =
          isAlphanumeric(charCodeAt(text, at - 1)) || isAlphanumeric(charCodeAt(text, end));
        if (secret.length >= 8 || !isInWord) mark(at, end);
      }
    };
    if (text.length >= 4) {
      if (finds) findSecrets(text, mark);
      forEach(this.#lasting, markAll);
      forEach(this.#passing, markAll);
    }
    if (!marks) return text;
    let masked = '';
    for (let at = 0; at < text.length; at++)
      masked += !marks[at] ? text[at] : marks[at - 1] ? '' : MASK;
    return masked;
  }

  /**
   * Only a run shows that the literal in `connect('hunter2')` is a password. Gives the same object for
   * as long as the text stays the same, which spares a host encoding it again.
   */
  maskFile(file: SourceFile): SourceFile {
    const earlier = this.#files.get(file);
    if (earlier?.revision === this.revision) return earlier.masked;
    let masked = earlier?.masked ?? file;
    let { text } = masked;
    forEach(this.revision > 0 ? '"\'`' : '', (quote) => {
      const whole = text;
      let copied = 0;
      text = '';
      for (let open = indexOf(whole, quote), close; open >= 0; open = close) {
        close = indexOf(whole, quote, open + 1);
        const length = close - open - 1;
        if (length < 4 || length > SCRUBBED_LENGTH) continue;
        const literal = slice(whole, open + 1, close);
        if (!this.#all.has(literal)) continue;
        text += slice(whole, copied, open + 1) + blankOut(literal);
        copied = close;
      }
      text = copied === 0 ? whole : text + slice(whole, copied);
    });
    if (text !== masked.text) masked = { ...file, text };
    this.#files.set(file, { masked, revision: this.revision });
    return masked;
  }

  /** A site quotes the short literals that its code stores or compares with. */
  maskSite<Quoting extends Partial<Site>>(site: Quoting, name = site.name ?? ''): Quoting {
    const { literal, operand, result, parameterUses, parameters } = site;
    if (!(literal ?? operand ?? result ?? parameterUses)) return site;
    const changes: Partial<Site> = {};
    forEach(LITERALS, (key) => {
      const value = valueOf(site[key]);
      // The 100 in `this.pin > 100` is no value of it.
      const isBound = key === 'operand' && contains('<=>=', site.operator ?? '?');
      if (value === undefined || isBound) return;
      const mask = this.maskOf(value, name) ?? this.maskOf(value, site.into);
      if (mask) changes[key] = mask;
      else if (site[key]![0] === '"') changes[key] = stringify(this.maskIn(value));
    });
    if (result) changes.result = this.maskSite(result, name);
    if (parameterUses)
      changes.parameterUses = mapList(parameterUses, (use, at) =>
        this.maskSite(use, parameters?.[at]),
      );
    return { ...site, ...changes };
  }
}
