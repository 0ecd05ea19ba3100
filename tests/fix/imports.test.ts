import { expect, test } from 'vitest';
import { Planner } from '../../tracer/fixes/plan.ts';
import { applyEdits } from '../../tracer/index.ts';

/** Plans a direct import for the name after `use(` in the first file. */
function edited(files: Record<string, string>, imports = [], packageOf = undefined) {
  const [file, text] = Object.entries(files)[0];
  const lines = text.slice(0, text.indexOf('use(') + 4).split('\n');
  const at = { file, line: lines.length, column: lines.at(-1).length + 1 };
  const trace = { files: [], sites: [], classes: [], constructions: [], imports };
  const planner = new Planner(trace, { sources: new Map(Object.entries(files)), packageOf });
  const plan = planner.plan({ at, chain: [], advice: [{ remedy: { type: 'import-directly' } }] });
  return plan.refusal ?? applyEdits(text, plan.edits).replace(/\nuse\(.*/, '');
}

const shapes = {
  'lib/index.ts': `export * from './sizes/index.js';
export { default as Circle, Oval as Egg } from './circle.js';
import { Line } from './line.js';
export { Line };
export const OWN = 1;`,
  'lib/sizes/index.ts': "export * from './page.js';\nexport * from './gutter.js';",
  'lib/sizes/page.ts': 'export const PAGE = 1;',
  'lib/sizes/gutter.ts': 'export const GUTTER = 8;',
  'lib/circle.ts': 'export default class {}\nexport class Oval {}',
  'lib/line.ts': 'export class Line {}',
};

test.each([
  [
    'import { GUTTER } from "./index.js"; // all\nuse(GUTTER)',
    'import { GUTTER } from "./sizes/gutter.js"; // all',
  ],
  ["import { Line } from '.'\nuse(Line)", "import { Line } from './line.js'"],
  ["import { Circle } from '.';\nuse(Circle)", "import Circle from './circle.js';"],
  ["import { Egg as E } from '.';\nuse(E)", "import { Oval as E } from './circle.js';"],
  [
    "import { Line, OWN } from '.';\nuse(Line)",
    "import { Line } from './line.js';\nimport { OWN } from '.';",
  ],
  [
    "import { OWN, Line } from '.';\nuse(Line)",
    "import { Line } from './line.js';\nimport { OWN } from '.';",
  ],
  [
    "import {\r\n  Line,\r\n  OWN,\r\n} from '.';\nuse(Line)",
    "import { Line } from './line.js';\r\nimport {\r\n  OWN,\r\n} from '.';",
  ],
  ["import { OWN } from '.';\nuse(OWN)", 'the cycle does not go through a barrel'],
  ["import { Gone } from '.';\nuse(Gone)", 'the module that defines `Gone` is not in sight'],
  ["import * as all from '.';\nuse(all.Line)", '`all` is not imported by name'],
])('%j', (source, expected) => {
  expect(edited({ 'lib/user.ts': source, ...shapes })).toBe(expected);
});

test('follows a path alias by the imports that the run saw', () => {
  const files = { 'app/user.ts': "import { Line } from '@/lib';\nuse(Line)", ...shapes };
  expect(edited(files, [{ from: 'app/user.ts', to: 'lib/index.ts' }])).toBe(
    "import { Line } from '../lib/line.js';",
  );
});

test("never reaches into another package's files", () => {
  const files = { 'app/user.ts': "import { Line } from '@shop/lib';\nuse(Line)", ...shapes };
  const imports = [{ from: 'app/user.ts', to: 'lib/index.ts' }];
  expect(edited(files, imports)).toMatch('another package');
  const relative = { ...files, 'app/user.ts': "import { Line } from '../lib';\nuse(Line)" };
  expect(edited(relative, [], (path) => path.split('/')[0])).toMatch('another package');
  expect(edited(files, imports, () => 'one')).toContain('../lib/line.js');
});

test.each([
  [
    "module.exports = { Dog: require('./dog'), Base: require('./base') };",
    "const Base = require('./base');",
  ],
  [
    "const Base = require('./base.js');\nmodule.exports = { Base };",
    "const Base = require('./base.js');",
  ],
  ["exports.Base = require('./named').Base;", "const { Base } = require('./named');"],
  [
    "module.exports = { ...require('./base'), ...require('./named') };",
    "const { Base } = require('./named');",
  ],
])('CommonJS: %s', (barrel, expected) => {
  const files = {
    'dog.js': "const { Base } = require('./index');\nuse(Base)",
    'index.js': barrel,
    'base.js': 'module.exports = class {};',
    'named.js': 'exports.Base = class {};',
  };
  expect(edited(files)).toBe(expected);
});
