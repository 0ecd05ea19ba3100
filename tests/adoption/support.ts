import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** A class with one early read, of `field`, on its third line. */
export const buggy = (
  name: string,
  field = 'region',
) => `class ${name}Base { constructor() { this.heading = this.title(); } }
class ${name} extends ${name}Base {
  title() { return 'of ' + this.${field}; }
  ${field} = 'north';
}
new ${name}();
`;

export const write = (folder: string, name: string, content: unknown) =>
  writeFileSync(
    join(folder, name),
    typeof content === 'string' ? content : JSON.stringify(content),
  );
export const read = (folder: string, name: string) => readFileSync(join(folder, name), 'utf8');
export const readJson = (folder: string, name: string) => JSON.parse(read(folder, name));

/** Marks a repository's root. */
export const GIT = { '.git/HEAD': 'ref: refs/heads/main\n' };
