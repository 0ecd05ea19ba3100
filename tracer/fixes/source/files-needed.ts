import type { Finding } from '../../analysis/finding.ts';
import { fileToEdit } from '../../analysis/remedy.ts';
import type { ChainLink, Trace } from '../../trace/format.ts';
import { isInstalled } from './editable.ts';

/** The files from which planning starts. What they import of the project comes with them. */
export function filesNeeded(
  { classes, constructions, sites, files }: Trace,
  findings: Finding[],
  texts: Map<string, string>,
): Set<string> {
  const pathOf = ({ site }: ChainLink): string[] =>
    site === undefined ? [] : [files[sites[site]!.file]!.path];
  const needed = new Set<string>();
  const links = new Set<ChainLink>();
  const words = new Set<string>();
  for (const finding of findings) {
    const { remedies, occurrences, cycle, at, field } = finding;
    const targets = remedies.map((remedy) => fileToEdit(remedy, finding));
    const own = [...targets, ...(cycle ? [at.file] : [])].filter((path) => !isInstalled(path));
    if (own.length === 0) continue;
    for (const path of [...own, at.file]) needed.add(path);
    for (const { construction } of occurrences) {
      for (const link of classes[constructions[construction]!.class]!.chain) links.add(link);
    }
    // Any file may assign the field.
    if (field && remedies.some(({ type }) => type === 'getter')) words.add(field);
  }
  // A subclass may override what the moved code calls, whether or not it ran.
  const editable = [...links].filter((link) => pathOf(link).some((path) => needed.has(path)));
  for (const { name } of editable) if (name) words.add(`extends ${name}`);
  const heirs = classes.filter(({ chain }) =>
    chain.some((link) => editable.some(({ site }) => site === link.site)),
  );
  for (const link of [...links, ...heirs.flatMap(({ chain }) => chain)]) {
    for (const path of pathOf(link)) needed.add(path);
  }
  for (const [path, text] of words.size > 0 ? texts : []) {
    if (!isInstalled(path) && [...words].some((word) => text.includes(word))) needed.add(path);
  }
  return needed;
}
