import { describe, expect, test } from 'vitest';
import { cli, execute, makeProject, node } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, readRun, startRun, traced } from './support.ts';

const framesIn = (text: string, folder: string) =>
  text.split('\n').filter((line) => /^\s+at /.test(line) && line.includes(folder));

test('the program keeps its stdin, stdout, arguments and exit code', async () => {
  const folder = makeProject({
    'main.cjs': `${BUG}new Sales();
      const input = require('fs').readFileSync(0, 'utf8');
      console.log(JSON.stringify([input, process.argv, process.execArgv, require.main === module]));
      Promise.resolve().then(() => console.log('promise'));
      process.nextTick(() => console.log('tick'));
      process.exitCode = 7;`,
  });
  const words = ['main.cjs', '--out', 'x', '--', '--help', 'a b', ''];
  const options = { cwd: folder, input: 'piped\n' };
  const plain = await execute(process.execPath, words, options);
  const run = await execute(
    process.execPath,
    [cli, 'run', '--fail-on', 'error', ...words],
    options,
  );
  expect(plain.exitCode).toBe(7);
  expect(run).toMatchObject({ stdout: plain.stdout, exitCode: 7 });
});

const THROWS = `class Base {
  constructor() {
    this.build();
  }
}
class Toolbar extends Base {
  buttons = [];
  build() {
    this.buttons.push('save');
  }
}
function start() { return new Toolbar(); }
`;

/** In each, the line that Node quotes is in lib.cjs, which is not always in the error's stack. */
const CRASHES = {
  'an error of the engine': ['exports.go = (given) => given.lacks.it;', 'go({})'],
  'an error that is thrown again': [
    'exports.go = (given) => { if (given.error) throw given.error; };',
    "go({ error: new Error('no') })",
  ],
  'a throw while another is on its way': [
    'exports.go = (given) => { try { throw given.error; } finally { given.tidy(); } };',
    "go({ error: new Error('no'), tidy() { try { throw 1; } catch {} } })",
  ],
  'a thrown text': ['exports.go = (given) => { throw given.text; };', "go({ text: 'no' })"],
  'a rejection': ['exports.go = async (given) => { await given.x; given.lacks.it; };', 'go({})'],
  'an error without frames': [
    'exports.go = (given) => { Error.stackTraceLimit = 0; given.lacks.it; };',
    'go({})',
  ],
  'an error in a listener for the exit': [
    "exports.go = (given) => process.on('exit', () => { given.lacks.it; });",
    'go({})',
  ],
};

test.each(Object.entries(CRASHES))('%s is quoted as it is untraced', async (_, [library, call]) => {
  const folder = makeProject({
    'lib.cjs': `\n${library}`,
    'main.cjs': `const { go } = require('./lib.cjs');\n${call};`,
  });
  const [plain, run] = await Promise.all([node(folder, 'main.cjs'), traced(folder, 'main.cjs')]);
  const quote = /lib\.cjs:2\n.*\n *\^/.exec(plain.stderr)![0];
  expect(run.stderr).toContain(quote);
});

describe.each(['main.mjs', 'main.cjs'])('in %s', (file) => {
  test('an uncaught error quotes the same line and has the same frames', async () => {
    const folder = makeProject({ [file]: `${THROWS}start();` });
    const [plain, run] = await Promise.all([node(folder, file), traced(folder, file)]);
    expect(framesIn(plain.stderr, folder)).toHaveLength(5);
    expect(framesIn(run.stderr, folder)).toEqual(framesIn(plain.stderr, folder));
    expect(run.stderr).toContain(`${file}:9\n    this.buttons.push('save');\n${' '.repeat(17)}^\n`);
    expect(run.stderr).not.toContain('dist/tracer');
    expect(run.exitCode).toBe(1);
    expect(run.findings).toEqual([`read-before-init buttons ${file}:9`]);
    expect(run.trace.constructions[0]).toMatchObject({
      outcome: 'threw',
      error: { name: 'TypeError' },
    });
  });

  test('a failed assertion quotes its own expression', async () => {
    const folder = makeProject({
      [file]: `${BUG}const assert = process.getBuiltinModule('assert');
        const sales = new Sales();
        try { assert(sales.region === 'south'); } catch (error) { console.log(error.message); }
try { assert.ok(
  !sales.heading,
); } catch (error) { console.log(error.message); }`,
    });
    const [plain, run] = await Promise.all([node(folder, file), traced(folder, file)]);
    expect(plain.stdout).toContain("assert(sales.region === 'south')");
    expect(run.stdout).toBe(plain.stdout);
  });

  test("the program's own stack formatter sees the same positions", async () => {
    const folder = makeProject({
      [file]: `${THROWS}const before = Error.prepareStackTrace;
        Error.prepareStackTrace = (_, sites) => sites.slice(0, 4).map((site) =>
          [site.getFunctionName(), site.getLineNumber(), site.getColumnNumber()].join()).join(' ');
        try { start(); } catch (error) { console.log(error.stack); }
        Error.prepareStackTrace = before;
        console.log(new Error('plain').stack.split('\\n', 2));`,
    });
    const [plain, run] = await Promise.all([node(folder, file), traced(folder, file)]);
    expect(plain.stdout).toContain('build,9,18');
    expect(run.stdout).toBe(plain.stdout);
  });
});

test('a missing module is reported as it is untraced', async () => {
  const folder = makeProject({ 'main.cjs': `${BUGGY}require('./gone');` });
  const [plain, run] = await Promise.all([node(folder, 'main.cjs'), traced(folder, 'main.cjs')]);
  const header = ({ stderr }: { stderr: string }) => stderr.split('\n    at ')[0];
  expect(header(plain)).toContain("Cannot find module './gone'");
  expect(header(run)).toBe(header(plain));
});

test('frames point into the TypeScript source', async () => {
  const folder = makeProject({
    ...ESM,
    'main.ts': `interface A {\n}\nenum B { C }\n${THROWS}start();`,
  });
  const { stderr } = await traced(folder, 'main.ts');
  const positions = framesIn(stderr, folder).map((frame) => /main\.ts:(\d+:\d+)/.exec(frame)?.[1]);
  expect(positions).toEqual(['12:18', '6:10', '9:1', '15:27', '16:1']);
});

test('the trace survives process.exit() in a constructor', async () => {
  const folder = makeProject({
    'main.js': `${BUG}class App { report = new Sales(); constructor() { process.exit(3); } }\nnew App();`,
  });
  const run = await traced(folder, 'main.js');
  expect(run.exitCode).toBe(3);
  expect(run.trace.run.exitCode).toBe(3);
  expect(run.trace.constructions[0]!.outcome).toBe('unfinished');
  expect(run.findings).toEqual([earlyRead('main.js')]);
});

test('what an exit listener constructs is traced', async () => {
  const folder = makeProject({ 'main.js': `${BUG}process.on('exit', () => new Sales());` });
  expect((await traced(folder, 'main.js')).findings).toEqual([earlyRead('main.js')]);
});

describe('signals', () => {
  const SERVER = `${BUG}new Sales(); require('http').createServer().listen(0, '127.0.0.1', () => console.log('ready'));`;

  test.each([
    ['a server', SERVER],
    ['a loop that never yields', `${BUG}new Sales(); console.log('ready'); for (;;);`],
    [
      'a constructor that never ends',
      `${BUG}class Loop { n = 0; report = new Sales(); constructor() {
        for (;;) if (++this.n === 2e6) console.log('ready');
      } }
      new Loop();`,
    ],
  ])('Ctrl-C ends %s as it would untraced, and the trace is there', async (_, program) => {
    const folder = makeProject({ 'main.js': program });
    const job = startRun(folder, 'main.js');
    await job.printed('ready');
    job.pressCtrlC();
    const { exitCode, stderr } = await job.ended;
    expect(exitCode).toBe('SIGINT');
    expect(stderr).toContain('read-before-init');
    expect(readRun(folder).findings).toEqual([earlyRead('main.js')]);
  });

  test('each signal arrives once, whether sent to the group or to initrace alone', async () => {
    const folder = makeProject({
      'main.js': `${SERVER}
        console.log('listeners', process.listenerCount('SIGINT'));
        let count = 0;
        process.on('SIGINT', () => console.log('interrupt', ++count));
        process.on('SIGHUP', () => console.log('hangup'));
        process.on('SIGTERM', () => { console.log('total', count); process.exit(5); });`,
    });
    const job = startRun(folder, 'main.js');
    await job.printed('ready');
    job.pressCtrlC();
    await job.printed('interrupt 1');
    job.child.kill('SIGHUP');
    await job.printed('hangup');
    job.child.kill('SIGINT');
    await job.printed('interrupt 2');
    job.child.kill('SIGTERM');
    expect(await job.ended).toMatchObject({
      stdout: 'listeners 0\nready\ninterrupt 1\nhangup\ninterrupt 2\ntotal 2\n',
      exitCode: 5,
    });
  });

  test('Ctrl-C is not repeated when initrace learns of it together with another signal', async () => {
    const folder = makeProject({
      'main.js': `${SERVER}
        for (const name of ['SIGINT', 'SIGHUP']) process.on(name, () => console.log(name));
        process.on('SIGTERM', () => process.exit());`,
    });
    const job = startRun(folder, 'main.js');
    await job.printed('ready');
    job.child.kill('SIGSTOP');
    job.pressCtrlC();
    await job.printed('SIGINT');
    job.child.kill('SIGHUP');
    job.child.kill('SIGCONT');
    await job.printed('SIGHUP');
    job.child.kill('SIGTERM');
    expect((await job.ended).stdout).toBe('ready\nSIGINT\nSIGHUP\n');
  });

  test('a program that is killed outright leaves its trace', async () => {
    const folder = makeProject({ 'main.js': `${BUGGY}process.kill(process.pid, 'SIGKILL');` });
    const run = await traced(folder, 'main.js');
    expect(run.exitCode).toBe('SIGKILL');
    expect(run.findings).toEqual([earlyRead('main.js')]);
  });
});
