import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initrace, makeProject } from '../support/project.ts';
import { buggy, GIT, readJson } from './support.ts';

test('short and github give one line for a finding, from the folder that each reader starts in', async () => {
  const folder = makeProject({ ...GIT, 'a,b/100%.js': `${buggy('Shop')}console.log('out');` });
  const cwd = join(folder, 'a,b');
  const github = await initrace(cwd, 'run', '--format=github', '--out=t.json', '100%.js');
  expect(github.stdout).toBe('out\n');
  expect(github.stderr.match(/^::.*/gm)).toEqual([
    expect.stringMatching(
      /^::error file=a%2Cb\/100%25\.js,line=3,endLine=3,col=28,endColumn=39,title=initrace read-before-init::`region` is read.*%0A.*\(a,b\/100%25\.js:4\)/,
    ),
  ]);
  expect((await initrace(cwd, 'report', '--format=short', 't.json')).stdout).toMatch(
    /^100%\.js:3:28: error read-before-init: `region` is read.*\n$/,
  );
});

test('--report takes the place of the terminal, and is checked before the run', async () => {
  const folder = makeProject({ 'main.js': `${buggy('Shop')}console.log('out');` });
  const { stderr } = await initrace(
    folder,
    'run',
    '--format=json',
    '--report=out/r.json',
    'main.js',
  );
  expect(readJson(folder, 'out/r.json').findings).toMatchObject([{ field: 'region' }]);
  expect(stderr).not.toContain('region');
  expect(await initrace(folder, 'run', '--report', 'main.js', 'main.js')).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('that is the name of a source file'),
    exitCode: 2,
  });
});

test('comments are counted, and those that are misspelt or idle get a note', async () => {
  const folder = makeProject({
    'main.js': `class A {
  a = this.late + 1; // initrace-ignore read-before-init
  b = this.late + 2; // initrace-ignore readBeforeInit
  late = 1;
  c = this.late + 3; // initrace-ignore read-before-init
  never() { return this.late; } // initrace-ignore read-before-init
}
new A();`,
  });
  const { stderr } = await initrace(folder, 'run', '--out=t.json', 'main.js');
  expect(stderr).toMatch(/^1 error in .* Silenced: 1 by comments\.$/m);
  expect(
    JSON.parse((await initrace(folder, 'report', 't.json', '--format=json')).stdout),
  ).toMatchObject({
    silenced: { comments: 1, baseline: 0, findings: [{ by: 'comment', at: { line: 2 } }] },
    notes: [
      'The `initrace-ignore` at main.js:3 names the unknown kind `readBeforeInit`. Did you mean `read-before-init`?',
      'The `initrace-ignore` at main.js:5 silenced nothing, although its code ran.',
    ],
  });
});

test.each([
  ['killed', "process.kill(process.pid, 'SIGKILL')"],
  ['crashed', "throw new Error('down')"],
])('a run that was %s passes no later gate, and SARIF says so', async (_, ending) => {
  const folder = makeProject({
    'main.js': `new (class A { n = 1; })(); setTimeout(() => { ${ending}; }, 1500);`,
  });
  await initrace(folder, 'run', '--out=t.json', 'main.js');
  const { stdout, exitCode } = await initrace(
    folder,
    'report',
    't.json',
    '--format=sarif',
    '--fail-on=error',
  );
  expect(JSON.parse(stdout).runs[0].invocations).toMatchObject([{ executionSuccessful: false }]);
  expect(exitCode).toBe(1);
});
