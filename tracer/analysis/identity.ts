/** What names a finding from one run to the next, wherever its lines move. */
import { pathInRepository } from '../trace/folders.ts';
import type { Site, Trace } from '../trace/format.ts';
import { appendTo } from '../trace/lists.ts';
import type { Location, Observation } from './finding.ts';

/** Such as `Report.title`, `Report.constructor` or `main`. Undefined for code with no name of its own. */
export function scopeName({ sites }: Trace, { kind, name, owner }: Site): string | undefined {
  const className = sites[owner ?? -1]?.name;
  const inClass = (member: string | undefined): string | undefined =>
    member && (className ? `${className}.${member}` : member);
  switch (kind) {
    case 'constructor':
    case 'parameter-property':
      return inClass('constructor');
    case 'static-block':
      return inClass('static');
    case 'field':
    case 'method':
    case 'getter':
    case 'setter':
    case 'function':
      return inClass(name);
    default:
      return undefined;
  }
}

const byPosition = (a: Omit<Location, 'file'>, b: Omit<Location, 'file'>): number =>
  a.line - b.line || a.column - b.column;

/** The function or field that a site stands in, among those that were running. Else its class. */
export function scopeOf(trace: Trace, site: Site, running: Site[]): string {
  const around = [site, ...running].filter(
    (other) =>
      other.file === site.file &&
      other.owner === site.owner &&
      byPosition(other, site) <= 0 &&
      scopeName(trace, other) !== undefined,
  );
  const innermost = around.sort(byPosition).at(-1);
  return innermost ? scopeName(trace, innermost)! : (trace.sites[site.owner ?? -1]?.name ?? '');
}

/** FNV-1a. The platform's hashes are asynchronous in a browser. */
function hash(text: string): string {
  let value = 0xcbf29ce484222325n;
  for (const character of text)
    value = BigInt.asUintN(64, (value ^ BigInt(character.codePointAt(0)!)) * 0x100000001b3n);
  return value.toString(16).padStart(16, '0');
}

/** Sets each `id`. Those that only their position tells apart are numbered from the top: `…`, `…-2`. */
export function identify(trace: Trace, findings: Observation[], prefix = ''): void {
  const alike = new Map<string, Observation[]>();
  for (const finding of findings) {
    const { kind, at, scope, field, subject } = finding;
    const parts = [kind, pathInRepository(trace, at.file), scope, field ?? subject ?? ''];
    appendTo(alike, JSON.stringify(parts), finding);
  }
  for (const [key, group] of alike) {
    const id = prefix + hash(key);
    group
      .sort((a, b) => byPosition(a.at, b.at))
      .forEach((finding, index) => (finding.id = index ? `${id}-${index + 1}` : id));
  }
}
