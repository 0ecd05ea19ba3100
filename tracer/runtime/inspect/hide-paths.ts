/** Takes absolute paths out of a text, since they name the user and the machine. */
import { contains, forEach, indexOf, lastIndexOf, replaceAll, slice, split } from '../builtins.ts';

const SYSTEM_FOLDERS = split('home Users root tmp var private opt usr etc mnt srv Volumes', ' ');
const PATH_ENDS = ' \n\t"\'`),;';

/** Cuts each path that starts with `start` down to its last part. */
function shortenPaths(text: string, start: string, separator: string, lead: number): string {
  for (let at = indexOf(text, start); at >= 0; at = indexOf(text, start, at + 1)) {
    const from = at - lead;
    if (from < 0 || (from > 0 && !contains(`${PATH_ENDS}(=:/`, text[from - 1]!))) continue;
    let end = at;
    while (end < text.length && !contains(PATH_ENDS, text[end]!)) end++;
    text = `${slice(text, 0, from)}…${slice(text, lastIndexOf(text, separator, end - 1))}`;
  }
  return text;
}

export function hidePaths(text: string, root: string | undefined): string {
  if (!contains(text, '/') && !contains(text, '\\')) return text;
  if (root !== undefined && root.length > 1) {
    text = replaceAll(replaceAll(text, `file://${root}`, '.'), root, '.');
    const second = indexOf(root, '/', 1);
    if (root[0] === '/' && second > 0)
      text = shortenPaths(text, slice(root, 0, second + 1), '/', 0);
  }
  text = shortenPaths(text, 'file:///', '/', 0);
  forEach(SYSTEM_FOLDERS, (folder) => (text = shortenPaths(text, `/${folder}/`, '/', 0)));
  return shortenPaths(text, ':\\', '\\', 1);
}
