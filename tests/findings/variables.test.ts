/** A variable that is used before the step that fills it: a module's own, or the environment's. */
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { instrument } from '../../tracer/index.ts';
import { markedFindings, runPlain, runTraced } from '../support/sandbox.ts';
import { js } from './check.ts';
import { filesIn, runFiles } from './run-files.ts';

const STORE = `// file: store.ts
export let db: any;
export const getDb = () => db;
export async function connect() { db = await { name: 'shop' }; }
export function close() { db = undefined; }
`;
const FOUND = '// finding: variable-before-init';

test.each(
  Object.entries({
    'a callback fills it': `let win = null; const ready = () => { win = {}; };
      win.title; ${FOUND} win`,
    'in a wrapper function': `(function () { var app; function start() { app = {}; }
      function draw() { const { stage } = app; } ${FOUND} app
      draw(); })();`,
    'it goes into text': `let base;
      const url = \`\${base}/api\`; ${FOUND} base
      ({ base } = { base: 'shop.test' });`,
    'it is passed to a call that fails': `let names; const load = () => (names = []);
      function list() { return Array.from(names); } ${FOUND} names
      list();`,
    'through a local copy': `let win; const open = () => { win = {}; };
      function show() { const own = win;
        own.show(); } ${FOUND} win
      show();`,
    'through an import': `${STORE}// file: main.ts
      import { connect, db } from './store'; connect();
      db.name; ${FOUND} db`,
    'through a barrel and a namespace': `${STORE}// file: all.ts\nexport * from './store';\n// file: main.ts
      import * as all from './all'; all.connect();
      all.db.name; ${FOUND} db`,
    'through a getter': `${STORE}// file: main.ts
      import { connect, getDb } from './store'; connect();
      getDb().name; ${FOUND} db`,
    'a copy that was taken while loading': `${STORE}// file: main.ts
      import { connect, getDb } from './store'; const db = getDb();
      connect().then(() => db.name).catch(() => {}); ${FOUND} db`,
    'an export by value': `// file: store.js
      let db; module.exports = { db, connect() { db = {}; } };\n// file: main.js
      const store = require('./store.js'); store.connect();
      store.db.name; ${FOUND} db`,
    'an export that a function assigns': `// file: store.js
      exports.db = null; exports.connect = () => { exports.db = {}; };\n// file: main.js
      const store = require('./store.js');
      store.db.name; ${FOUND} db`,
    'a callback of the value that is being made': `// file: main.js
      function Game(config) { config.create(); }
      function start() { var game = new Game({ create });
        function create() { game.add; } } ${FOUND} game
      start();`,
    'it was cleared': `let win; win = {}; const close = () => { win = null; }; close(); win.title;`,
    'an import was cleared': `${STORE}// file: main.ts
      import { close, connect, db } from './store';
      connect().then(close).then(() => db.name).catch(() => {});`,
    'its assignment gave nothing': `let match; function first(text) { match = /a/.exec(text); return match[0]; } first('b');`,
    'a loop assigns it': `var item; const reset = () => { item = 1; }; for (item of [null]) item.name;`,
    'it is tested or filled on first use': `let cache; const get = () => { if (cache) log(cache.size); cache?.size; return (cache ??= new Map()).size; }; get();`,
    'NaN is counted on': `let last; const save = () => { last = 1; }; if (!(5 - last < 3)) save();`,
    'a call copes with it': `let hint; const pick = (a) => a ?? 1; function run() { pick(hint); null.x; } const set = () => { hint = 1; }; run();`,
    'another file has a variable of that name': `${STORE}// file: other.ts\nexport const db = undefined;\n// file: main.ts
      import './store'; import { db } from './other'; db.name;`,

    'the environment in a pattern': `const { HOST, USER } = process.env; ${FOUND} HOST
      Object.assign(process.env, { HOST: 'shop.test' });`,
    'the environment under another name, by a computed key': `const env = process.env;
      const setting = (name) => env[name] ?? ''; ${FOUND} HOST
      const host = setting('HOST'); setting('USER'); Object.assign(env, { HOST: 'shop.test' });`,
    'the environment in a test': `// file: flags.ts
      if (process.env.TRACE === 'on') log('tracing'); ${FOUND} TRACE
      // file: main.ts\nimport './flags'; process.env.TRACE = 'on';`.replace(
      /^ +\/\/ file/m,
      '// file',
    ),
    'the environment is set first': `process.env.HOST = 'a'; log('at ' + process.env.HOST + process.env.PATH);`,
    'the environment gets a default': `process.env.A = process.env.A || 'a'; process.env.B ??= 'b';
      const load = () => Object.assign(process.env, { C: 'c' }); if (!process.env.C) load();`,
    'the environment is saved and restored': `const saved = process.env.TZ; process.env.TZ = 'UTC'; log(saved);`,
    'the environment is set for a while': `const zone = process.env.TZ;
      Promise.resolve().then(() => { Object.assign(process.env, { TZ: 'UTC' }); process.env.TZ = zone; });`,
    'the environment is read after loading': `const later = async () => { await 0; await 0; log('' + process.env.A); process.env.A = 'a'; }; later();`,
  }),
)('%s', async (_, program) => {
  const files = filesIn(program);
  const { findings } = await runFiles(files);
  expect(findings.map(({ kind, field, at }) => `${kind} ${field} at ${at.line}`)).toEqual(
    Object.values(files).flatMap(markedFindings),
  );
});

test("an environment variable's value stays out of the trace", async () => {
  const { findings, trace } = await runFiles(
    filesIn(`const url = 'at ' + process.env.PLACE; process.env.PLACE = 'ab'.repeat(3);`),
  );
  expect(findings).toHaveLength(1);
  expect(JSON.stringify(trace)).not.toContain('ababab');
});

test('the hooks fit code without semicolons and braces', async () => {
  const source = `let a, b, f
    const o = { n: 1, m() { return this.n } }
    function run(k) {
      if (k === 0) a = o.m() + o.n
      else if (process.env.A) return o.n + 1
      else if (!process.env.B) [a, b] = [o.n + k, 2]
      else process.env.C = o.n + 1
      const c = process.env.A ? 0 : o.n + k
      var g = new Set([() => g.size])
      return (f = () => c).name + (b = a + c)
    }
    process.env.D = run(1) + o.n
    log(run(0), process.env.D, process.env.C)`;
  const setting = { ...js, library: 'var process = { env: {} }' };
  expect(await runPlain(source, setting)).toEqual(['f3 f41 undefined']);
  expect((await runTraced(source, setting)).output).toEqual(['f3 f41 undefined']);
});

test('a bundler still drops the branches that the environment rules out', () => {
  const source = `export function f(a) {
    if (process.env.MODE !== 'production') a.check('dropped');
    if (a && process.env.MODE !== 'production') a.check('dropped');
    return process.env.MODE === 'production' ? 1 : a.check('dropped'); }`;
  const { code } = instrument(source, { filename: 'a.js', separateTable: true });
  const define = { 'process.env.MODE': '"production"' };
  expect(transformSync(code, { define, minify: true }).code).not.toMatch(/dropped|process/);
});
