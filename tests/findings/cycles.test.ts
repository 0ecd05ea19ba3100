/** What `require` leaves behind in a cycle, however it is taken and used. */
import { expect, test } from 'vitest';
import { runFiles } from './run-files.ts';

const LATE = `const b = require('./b'); function log() {} class Log {} module.exports = { log, Log }; b.run();`;
const AS_WHOLE = `const b = require('./b'); module.exports = class A {}; b.run();`;

async function findingsOf(main: string, b: string, ending = 'js') {
  const { findings } = await runFiles({ [`main.${ending}`]: main, [`b.${ending}`]: b });
  return findings;
}

test.each([
  ['variable', LATE, `const { log } = require('./main'); exports.run = () => log();`],
  ['variable', LATE, `const write = require('./main').log; exports.run = () => write();`],
  ['variable', LATE, `const a = require('./main'); const { log } = a; exports.run = () => log();`],
  ['class', LATE, `const { Log } = require('./main'); exports.run = () => new Log();`],
  ['class', AS_WHOLE, `const A = require('./main'); exports.run = () => ({}) instanceof A;`],
  [
    'class',
    AS_WHOLE,
    `const A = require('./main'); Reflect.has(A, 'name'); exports.run = () => {};`,
  ],
  ['class', AS_WHOLE, `class B extends require('./main') {}`],
])('%s-before-init: %s %s', async (kind, main, b) => {
  const findings = await findingsOf(main, b);
  expect(findings.map((finding) => finding.kind)).toEqual([`${kind}-before-init`]);
  expect(findings[0].cycle!.files).toEqual(['main.js', 'b.js', 'main.js']);
  // A copy stays empty, however late it is used.
  expect(findings[0].fix).not.toMatch(/put off/i);
});

test.each([
  [LATE, `const { misspelt } = require('./main'); exports.run = () => misspelt();`],
  [LATE, `exports.run = () => { const { log } = require('./main'); log(); };`],
  [
    `exports.log = () => {}; require('./b').run();`,
    `const { log } = require('./main'); exports.run = () => log();`,
  ],
  [
    `const api = (module.exports = {});\nconst b = require('./b');\napi.log = () => {}; b.run();`,
    `const a = require('./main'); const keep = (it) => () => it.log(); exports.run = keep(a);`,
  ],
])('no finding: %s %s', async (main, b) => {
  expect(await findingsOf(main, b)).toEqual([]);
});

test("an enum's member that comes from a cycle", async () => {
  const findings = await findingsOf(
    `import './b'; export enum Base { One = 1 }`,
    `import { Base } from './main'; export enum More { One = Base.One }`,
    'ts',
  );
  expect(findings.map(({ kind, field }) => `${kind} ${field}`)).toEqual([
    'variable-before-init Base',
  ]);
});

test('the advice to break a cycle cuts the import that leads back, and following it works', async () => {
  const circle = `const { Shape } = require('./shape'); exports.Circle = class extends Shape {};`;
  const base = 'exports.Shape = class Shape {};';
  const files = {
    'main.js': "require('./shape');",
    'shape.js': `const circle = require('./circle'); ${base} exports.parse = () => new circle.Circle();`,
    'circle.js': circle,
  };
  expect((await runFiles(files)).findings[0].fix).toContain(
    'split `shape.js` in two, so that the part with `Shape` does not import `circle.js`',
  );
  const split = {
    ...files,
    'base.js': base,
    'shape.js': files['shape.js'].replace(base, ''),
    'circle.js': circle.replace('./shape', './base'),
  };
  expect((await runFiles(split)).findings).toEqual([]);
});
