import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initrace, makeProject } from '../../tests/support/project.ts';
import { analyze } from '../analysis/analyze.ts';
import { renderMermaid } from '../report/mermaid.ts';
import { renderPerfetto } from '../report/perfetto.ts';
import { renderText } from '../report/text.ts';
import { parseTrace } from '../trace/parse.ts';
import { storyOfFinding } from './finding-story.ts';
import { qualifiedLabel } from './words.ts';

async function run(files: Record<string, string>, type = 'module') {
  const folder = makeProject({ ...files, 'package.json': { type } });
  await initrace(folder, 'run', '--out', 'trace.json', 'main.js');
  const trace = parseTrace(readFileSync(join(folder, 'trace.json')));
  const analysis = analyze(trace);
  const stories = analysis.findings.map((_, index) => storyOfFinding(trace, analysis, index));
  const storyOf = (className) => stories.find((story) => story.className === className);
  return { trace, analysis, stories, storyOf };
}

/** Spans and breaks from left to right, with the finding's halves. */
const outline = (story) =>
  story.steps.flatMap(({ span }, step) => [
    ...story.breaks.flatMap((each) => (each.step === step ? `| ${each.label}` : [])),
    ...(story.spans[span].start === step ? [qualifiedLabel(story, story.spans[span])] : []),
    ...(story.marks[0].step === step ? ['USE'] : []),
    ...(story.marks[0].otherStep === step ? ['OTHER HALF'] : []),
  ]);
const lanesOf = (story) => story.lanes.map(({ name }) => name);

test('an object’s story goes on past its constructor', async () => {
  const { trace, analysis, storyOf } = await run({
    'main.js': `class Line {
  socket;
  constructor() { this.dial(); }
  async dial() { await null; this.socket = { send() {} }; }
  say() { this.socket.send(); }
}
class Stuck {
  socket;
  constructor() { this.dial(); }
  async dial() { await new Promise(() => {}); this.socket = {}; }
  say() { this.socket.send(); }
}
class Basket { items = []; add() { this.items.push(1); } }
try { new Line().say(); } catch {}
try { new Stuck().say(); } catch {}
try { Object.create(Basket.prototype).add(); } catch {}`,
  });
  const line = storyOf('Line');
  expect(outline(line)).toEqual([
    'Line constructor',
    'Line body',
    'Line.dial()',
    '| constructed',
    'Line.say()',
    'USE',
    '| await',
    'dial() resumes',
    'OTHER HALF',
  ]);
  expect(lanesOf(line)).toEqual(['Line', 'async work']);
  const [{ start, end }] = line.waits;
  expect([line.steps[start].label, line.steps[end].label]).toEqual(['await', 'dial() resumes']);
  expect(line.lifelines[0].changes.map(({ state }) => state)).toEqual(['unset', 'set']);

  const stuck = storyOf('Stuck');
  expect(outline(stuck).slice(-4)).toEqual([
    'USE',
    '| not reached',
    'rest of dial()',
    'OTHER HALF',
  ]);
  expect(stuck.steps.at(-1).at.line).toBe(10);
  expect(stuck.lifelines[0].changes).toHaveLength(1);
  expect(outline(storyOf('Basket'))).toEqual([
    'Basket constructor never ran',
    'OTHER HALF',
    'Basket.add()',
    'USE',
  ]);

  expect(renderText(trace, analysis, { steps: true, color: false, width: 120 })).toMatch(
    /╌╌ constructed ╌╌\n.*Line\.say\(\).*\n.*read socket.*read-before-ready[^]*╌╌ await ╌╌\n.*dial\(\) resumes/,
  );
  expect(renderMermaid(line, analysis)).toMatch(
    /Note over L0,Object: constructed[^]*Object: await/,
  );
  const { traceEvents } = JSON.parse(renderPerfetto(line, analysis));
  const pauses = traceEvents.filter(({ cat }) => cat === 'wait' || cat === 'break');
  expect(pauses.map(({ name }) => name)).toEqual(['dial() waits', 'constructed', 'await']);
});

test('ES modules wait for their imports, and files that play no part share a lane', async () => {
  const helpers = Array.from({ length: 20 }, (_, index) => `./helper${index}.js`);
  const { stories } = await run({
    ...Object.fromEntries(helpers.map((name) => [name, 'export const one = 1;'])),
    'main.js': `${helpers.map((name) => `import '${name}';`).join('\n')}\nimport './base.js';`,
    'base.js': "import './sub.js';\nexport class Base {}",
    'sub.js': "import { Base } from './base.js';\nexport class Sub extends Base {}",
  });
  const [story] = stories;
  expect(lanesOf(story)).toEqual(['other files', 'main.js', 'base.js', 'sub.js']);
  expect(outline(story)).toEqual([
    '20 files',
    'main.js: import base.js',
    'base.js: import sub.js',
    'sub.js: import base.js',
    'sub.js: top level',
    'USE',
    '| not reached',
    expect.stringMatching(/^(define|export) Base$/),
    'OTHER HALF',
  ]);
  expect(story.spans.at(-1).lane).toBe(2);
  expect(story.spans[3]).toMatchObject({ leadsBackTo: 2, at: { file: 'sub.js', line: 1 } });
});

test('CommonJS modules run inside each other, and a cycle leaves what was exported so far', async () => {
  const { stories } = await run(
    {
      'main.js': "const Car = require('./car.js');\nnew Car().wheel.size();",
      'car.js': `const Wheel = require('./wheel.js');
class Car { static sizes = { small: 1 }; wheel = new Wheel(); }
module.exports = Car;`,
      'wheel.js': `const Car = require('./car.js');
require('./tyre.js');
module.exports = class Wheel { size() { return Car.sizes.small; } };`,
      'tyre.js': 'exports.Tyre = class Tyre {};',
    },
    'commonjs',
  );
  const [story] = stories;
  expect(outline(story)).toEqual([
    'main.js: require car.js',
    'car.js: require wheel.js',
    'wheel.js: require car.js',
    'wheel.js: require tyre.js',
    'tyre.js: top level',
    'wheel.js: top level',
    'car.js: top level',
    'OTHER HALF',
    'main.js: top level',
    expect.stringContaining('Wheel'),
    'USE',
  ]);
  expect(story.lifelines).toMatchObject([{ name: 'Car', changes: [{ step: 2, value: '{}' }] }]);
});

test('a function that catches the error is not drawn as having thrown', async () => {
  const { stories, storyOf } = await run({
    'main.js': `import './a/index.js';
class Line {
  socket;
  open() { this.socket = { send() {} }; }
  say() { this.socket.send(); }
}
function guard(line) { try { line.say(); } catch {} }
function start(line) { guard(line); line.open(); }
start(new Line());`,
    'a/index.js': "import '../b/index.js';\nexport class Shape {}",
    'b/index.js': `import { Shape } from '../a/index.js';
function make() { return new Shape(); }
function attempt() { try { make(); } catch {} }
attempt();`,
  });
  const thrown = ({ spans }) => spans.filter(({ threw }) => threw).map(({ label }) => label);
  expect(thrown(storyOf('Line'))).toEqual(['say()']);
  expect(storyOf('Line').steps.map(({ sentence }) => sentence)).toContain(
    '`guard()` catches the exception.',
  );

  const cycle = stories.find(({ kind }) => kind === 'module');
  expect(thrown(cycle)).toEqual(['make()']);
  expect(cycle.steps.slice(0, 2).map(({ label, at }) => [label, at.file])).toEqual([
    ['import a/index.js', 'main.js'],
    ['import b/index.js', 'a/index.js'],
  ]);
  for (const { at, span } of cycle.steps)
    expect(at.file).toBe(cycle.lanes[cycle.spans[span].lane].name);
});
