import { basename, isAbsolute, relative } from 'node:path';
import { MASK } from '../../runtime/inspect/known-secrets.ts';
import { maskSecrets } from '../../runtime/inspect/privacy.ts';
import { isSecret } from '../../runtime/inspect/secret-names.ts';
import { withForwardSlashes } from '../project/paths.ts';

function shortPath(path: string, root: string): string {
  const inside = withForwardSlashes(relative(root, path));
  return inside.startsWith('..') || isAbsolute(inside) ? basename(path) : inside || '.';
}

/** A command's words as they can be shared: no absolute path and no secret. */
export function shareableWords(words: string[], root: string): string[] {
  return words
    .map((word, index) => {
      // The value is the whole word, spaces and all.
      const [, name, value] = /^([\w-]+)=(.*)$/s.exec(word) ?? [];
      if (name && isSecret(name, value!)) return `${name}=${MASK}`;
      const flag = /^-[^=\s]+$/.exec(words[index - 1] ?? '')?.[0];
      if (flag && !word.startsWith('-') && isSecret(flag, word)) return MASK;
      if (isAbsolute(word)) return maskSecrets(shortPath(word, root));
      // `-u user:password`
      const masked = flag ? maskSecrets(`${flag} ${word}`).replace(/^\S+ /, '') : maskSecrets(word);
      return masked.replace(/(?<=^|[\s='"(])(?:file:\/\/)?(\/[^\s'")]+)/g, (_, path: string) =>
        shortPath(path, root),
      );
    })
    .map((word) => word.replaceAll(MASK, '***'));
}

export const titleOf = (words: string[], root: string): string =>
  shareableWords(words, root).join(' ');
