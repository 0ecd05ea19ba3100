import { basename, isAbsolute, relative } from 'node:path';
import { withForwardSlashes } from '../shared/paths.ts';

const SECRET = /secret|token|passw|credential|auth|key/i;

function shortPath(path: string, root: string): string {
  const inside = withForwardSlashes(relative(root, path));
  return inside.startsWith('..') || isAbsolute(inside) ? basename(path) : inside || '.';
}

/** A command line that can be shared: no absolute path, and no value that is named like a secret. */
export function titleOf(words: string[], root: string): string {
  return words
    .map((word, index) => {
      const before = words[index - 1] ?? '';
      if (/^-[^=\s]+$/.test(before) && SECRET.test(before) && !word.startsWith('-')) return '***';
      if (isAbsolute(word)) return shortPath(word, root);
      return word
        .replace(/([\w-]+)=\S+/g, (whole, name: string) =>
          SECRET.test(name) ? `${name}=***` : whole,
        )
        .replace(/(?<=:\/\/)[^/@\s]+@/g, '***@')
        .replace(/(?<=^|[\s='"(])(?:file:\/\/)?(\/[^\s'")]+)/g, (_, path: string) =>
          shortPath(path, root),
        );
    })
    .join(' ');
}
