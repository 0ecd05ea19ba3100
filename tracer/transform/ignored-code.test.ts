import { buildSync } from 'esbuild';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { makeProject } from '../../tests/support/project.ts';
import { ignoredCode } from './ignored-code.ts';

function bundle(minify: boolean) {
  const folder = makeProject({
    'library.js': 'export class Base { theirs = 1; }\nexport const made = new Base(await 1);',
    'main.js': "import { Base } from './library.js';\nnew (class extends Base { ours = 1; })();",
  });
  const [map, code] = buildSync({
    ...{ absWorkingDir: folder, entryPoints: ['main.js'], outdir: 'out', format: 'esm' },
    ...{ bundle: true, sourcemap: true, write: false, minify },
  }).outputFiles!;
  const source = ts.createSourceFile('main.js', code!.text, ts.ScriptTarget.Latest, true);
  return { source, map: JSON.parse(map!.text) };
}

test.each([false, true])(
  'only what comes from ignored sources is left out (minify: %s)',
  (minify) => {
    const { source, map } = bundle(minify);
    const isIgnored = ignoredCode(source, { ...map, ignoreList: [0] })!;
    const visited: string[] = [];
    const visit = (node: ts.Node) => {
      if (isIgnored(node)) return;
      if (ts.isPropertyDeclaration(node)) visited.push(node.name.getText());
      if (ts.isAwaitExpression(node)) visited.push('await');
      ts.forEachChild(node, visit);
    };
    visit(source);
    expect(visited).toEqual(['await', 'ours']);
  },
);

test('a map that ignores no source, or every source, leaves nothing out', () => {
  const { source, map } = bundle(false);
  expect(ignoredCode(source, map)).toBeUndefined();
  expect(ignoredCode(source, { ...map, ignoreList: [0, 1] })).toBeUndefined();
});
