import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { makeProject } from '../support/project.ts';
import { BUGGY, earlyRead, traced } from './support.ts';

/** The type makes the lines of the source differ from those of the output. */
const sourceOf = (name: string) =>
  `interface Unused {\n}\n${BUGGY.replaceAll('Sales', `Sales${name}`)}`;

function compile(name: string) {
  const compilerOptions = { target: ts.ScriptTarget.ES2022, sourceMap: true };
  const { outputText, sourceMapText } = ts.transpileModule(sourceOf(name), { compilerOptions });
  return { code: outputText.replace(/\/\/# source.*/, ''), map: JSON.parse(sourceMapText!) };
}

interface Form {
  map?: object;
  comment?: string;
  write?(map: object): unknown;
}

test('every form of source map leads to the real file', async () => {
  const forms: Record<string, Form> = {
    index: {
      write: (map) => ({ version: 3, sections: [{ offset: { line: 0, column: 0 }, map }] }),
    },
    scoped: { map: { sources: ['webpack://@shop/app/./src/scoped.ts'] } },
    named: { map: { sources: ['webpack://app/src/named.ts?a1b2'] } },
    nameless: { map: { sources: ['webpack:///./src/nameless.ts'] } },
    turbo: { map: { sources: ['turbopack:///[project]/packages/app/src/turbo.ts'] } },
    slash: { map: { sourceRoot: '/', sources: ['src/slash.ts'] } },
    tsc: { map: { sourceRoot: '/', sources: ['tsc.ts'] } },
    url: { map: { sourceRoot: 'https://example.com/shop/v1/src', sources: ['url.ts'] } },
    // The file of that name beside package.json has another text.
    twin: { map: { sourceRoot: '/lib', sources: ['twin.ts'], sourcesContent: [sourceOf('twin')] } },
    query: { comment: '//# sourceMappingURL=query.js.map?v=1' },
    block: { comment: '/*# sourceMappingURL=block.js.map */\n' },
    old: { comment: '//@ sourceMappingURL=old.js.map\n//# debugId=1\n' },
    guarded: { write: (map) => `)]}'\n${JSON.stringify(map)}` },
  };
  const names = Object.keys(forms).sort();
  const files = Object.entries(forms).flatMap(([name, form]) => {
    const { code, map } = compile(name);
    const whole = { ...map, sources: [`../src/${name}.ts`], ...form.map };
    return [
      [`src/${name}.ts`, sourceOf(name)],
      [`dist/${name}.js`, code + (form.comment ?? `//# sourceMappingURL=${name}.js.map`)],
      [`dist/${name}.js.map`, form.write?.(whole) ?? whole],
    ].map(([path, content]) => [join('packages/app', path), content]);
  });
  const folder = makeProject({
    ...Object.fromEntries(files),
    'packages/app/package.json': { name: '@shop/app' },
    'packages/app/twin.ts': '',
    'main.js': names.map((name) => `require('./packages/app/dist/${name}.js');`).join('\n'),
  });
  const run = await traced(folder, 'main.js');
  expect(run.findings).toEqual(names.map((name) => earlyRead(`packages/app/src/${name}.ts`, 8)));
  expect(run.stderr).not.toContain('source map');
});

test('a map that cannot be used gets a note, and positions stay in the compiled file', async () => {
  const { code, map } = compile('');
  const naming = (address: string) => `${code}//# sourceMappingURL=${address}`;
  const folder = makeProject({
    'a.js': naming('gone.map'),
    'b.js': naming('b.map'),
    'b.map': '{ "version": 3,',
    'c.js': naming('c.map'),
    'c.map': { ...map, sources: ['gone.ts'] },
    'd.js': naming('https://example.com/d.map'),
    'e.js': naming('e.map'),
    'e.map': { version: 3, sections: [{ offset: { line: 0, column: 0 }, url: 'part.map' }] },
    'main.js': [...'abcde'].map((name) => `require('./${name}.js');`).join('\n'),
  });
  const run = await traced(folder, 'main.js');
  expect(run.findings.map((finding) => /(\w\.js):/.exec(finding)?.[1]).join()).toBe(
    'a.js,b.js,c.js,d.js,e.js',
  );
  const notes = run.trace.run.notes!.join('\n');
  expect(notes).toMatch(/source map of a\.js .*there is no such file/);
  expect(notes).toMatch(/source map of b\.js .*it is not JSON/);
  expect(notes).toMatch(/source map of c\.js .*neither in it nor on disk/);
  expect(notes).toMatch(/source map of d\.js .*on a web server/);
  expect(notes).toMatch(/source map of e\.js .*sections holds no map/);
  expect(run.stderr).toContain('source map of a.js');
});
