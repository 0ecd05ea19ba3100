import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/project.ts';

const docs = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const prose = (file: string) => readFileSync(file, 'utf8').replace(/^(`{3,}).*?^\1/gms, '');
const anchorsOf = (file: string) =>
  [...prose(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads to a file and a heading', () => {
  const broken = ['README.md', 'CHANGELOG.md', ...docs.map((name) => `docs/${name}`)].flatMap(
    (page) =>
      [...prose(join(root, page)).matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)/g)].flatMap(
        ([link, path, anchor]) => {
          const target = path ? join(root, dirname(page), path) : join(root, page);
          return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
            ? []
            : `${page} ${link}`;
        },
      ),
  );
  expect(broken).toEqual([]);
});

test("the README's table lists every page", () => {
  const readme = prose(join(root, 'README.md'));
  expect(docs.filter((name) => !readme.includes(`(docs/${name})`))).toEqual([]);
});
