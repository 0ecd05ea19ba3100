import type ts from 'typescript';
import { KnownSecrets } from '../../runtime/inspect/known-secrets.ts';
import { isSecretName } from '../../runtime/inspect/secret-names.ts';
import type { Trace } from '../../trace/format.ts';
import { type MaskedSource, maskSource } from './mask-source.ts';

const PREVIEWS = new Set(['value', 'replaced', 'args', 'message']);
const STRING = /"(?:[^"\\]|\\.)*"/g;

export interface ParsedFile {
  path: string;
  text: string;
  /** Of a component, only its scripts. */
  file: ts.SourceFile;
}

const searched = new WeakMap<ParsedFile, MaskedSource>();

function maskParsed(parsed: ParsedFile): MaskedSource {
  const { path, text, file } = parsed;
  if (!searched.has(parsed))
    searched.set(parsed, maskSource(path, text, file.text === text ? file : undefined));
  return searched.get(parsed)!;
}

/**
 * Masks a trace that no recorder wrote: its source text, its sites' literals and its previews.
 * Its values may come from any of the `parsed` files, whether or not it holds them.
 */
export function maskPredicted(trace: Trace, parsed: ParsedFile[] = []): Trace {
  const known = new KnownSecrets();
  const secrets = parsed.flatMap((each) => maskParsed(each).secrets);
  const byPath = new Map(parsed.map((each) => [each.path, each]));
  const files = trace.files.map((file) => {
    const own = byPath.get(file.path);
    const masked = own?.text === file.text ? maskParsed(own) : maskSource(file.path, file.text);
    secrets.push(...masked.secrets);
    return { ...file, text: masked.text };
  });
  for (const secret of secrets) known.add(secret, true);
  for (const site of trace.sites) known.keepOperandsApart(site);

  function maskString(quoted: string, name: string | undefined): string {
    const text = JSON.parse(quoted) as string;
    known.learn(text, name, true);
    // A long value is cut short.
    const start = text.length > 8 && text.endsWith('…') && text.slice(0, -1);
    const whole = (start && secrets.find((secret) => secret.startsWith(start))) || text;
    return known.maskOf(whole, name) ?? JSON.stringify(known.maskIn(text));
  }

  function maskPreview(preview: string, name: string | undefined): string {
    if (/^[[{]/.test(preview) && preview.length > 2 && isSecretName(name ?? ''))
      return preview.startsWith('[') ? '[…]' : '{…}';
    if (/^\d+$/.test(preview)) return known.maskOf(preview, name) ?? preview;
    return preview.replace(STRING, (quoted) =>
      maskString(quoted, quoted === preview ? name : undefined),
    );
  }

  function maskRecords<Records>(records: Records): Records {
    return JSON.parse(
      JSON.stringify(
        records,
        function (this: { site?: number; member?: string }, key, value: unknown) {
          if (!PREVIEWS.has(key)) return value;
          const site = trace.sites[this.site ?? -1];
          if (Array.isArray(value))
            return value.map((each: string, at) => maskPreview(each, site?.parameters?.[at]));
          if (typeof value !== 'string') return value;
          return key === 'message'
            ? known.maskIn(value)
            : maskPreview(value, this.member ?? site?.name);
        },
      ),
    ) as Records;
  }

  const { constructions, faults, lateUses } = trace;
  const { revision } = known;
  let records = maskRecords({ constructions, faults, lateUses });
  // A later step's name can show an earlier value to be a secret.
  if (known.revision !== revision) records = maskRecords({ constructions, faults, lateUses });
  return {
    ...trace,
    ...records,
    files: files.map((file) => known.maskFile(file)),
    sites: trace.sites.map((site) => known.maskSite(site)),
  };
}
