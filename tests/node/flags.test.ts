import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { startServer } from '../../server/server.ts';
import { cli, execute, initrace, makeProject } from '../support/project.ts';
import { BUG, BUGGY, earlyRead, ESM, readRun, traced, WIPE, wipeIn } from './support.ts';

const EXPORTED = `${BUG}new Sales();`;

test('a three.js Mesh subclass shows the whole chain, its early read, and no false alarm', async () => {
  const folder = makeProject(
    {
      ...ESM,
      'app.ts': `import { BoxGeometry, Mesh, MeshBasicMaterial } from 'three';
        class Piece extends Mesh {
          constructor() { super(new BoxGeometry(), new MeshBasicMaterial()); this.name = this.label(); }
          label(): string { return 'piece'; }
        }
        class King extends Piece {
          side = 'white';
          override label(): string { return this.side + ' king'; }
        }
        console.log(new King().name);`,
    },
    ['three'],
  );
  const run = await traced(folder, '--include', 'three', 'app.ts');
  expect(run.stdout).toBe('undefined king\n');
  expect(run.findings).toEqual(['read-before-init side app.ts:8']);
  const { chain } = run.trace.classes.find(({ name }) => name === 'King')!;
  expect(chain.map(({ name }) => name)).toEqual([
    'EventDispatcher',
    'Object3D',
    'Mesh',
    'Piece',
    'King',
  ]);
  const files = chain.map(({ site }) => run.trace.files[run.trace.sites[site!]!.file]!.path);
  expect(files[0]).toMatch(/^node_modules\/three\//);
  expect(run.text).not.toContain(folder);
});

describe('--include and --exclude', () => {
  function project() {
    const folder = makeProject({
      'app/main.js': `for (const name of ['./src/a', './src/a.test', './gen/b', 'plain', '@scope/kit', 'alias']) require(name);`,
      'app/src/a.js': EXPORTED,
      'app/src/a.test.js': EXPORTED,
      'app/gen/b.js': EXPORTED,
      'app/node_modules/plain/package.json': {},
      'app/node_modules/plain/index.js': EXPORTED,
      'app/node_modules/@scope/kit/package.json': {},
      'app/node_modules/@scope/kit/index.js': EXPORTED,
      'app/node_modules/.store/real@1/node_modules/real/package.json': {},
      'app/node_modules/.store/real@1/node_modules/real/index.js': EXPORTED,
    });
    symlinkSync('.store/real@1/node_modules/real', join(folder, 'app/node_modules/alias'));
    return join(folder, 'app');
  }

  test.each([
    [[], ['gen/b.js', 'src/a.js', 'src/a.test.js']],
    [
      ['--exclude', 'gen', '--exclude', '*.test.js', '--include', 'plain'],
      ['node_modules/plain/index.js', 'src/a.js'],
    ],
    [['--exclude', '{src,gen}/**', '--include', '@scope/*'], ['node_modules/@scope/kit/index.js']],
    [
      ['--exclude', './{src,gen}/', '--include', 'alias'],
      ['node_modules/.store/real@1/node_modules/real/index.js'],
    ],
  ])('%j', async (flags, files) => {
    const { findings } = await traced(project(), ...flags, 'main.js');
    expect(findings).toEqual(files.map((file) => earlyRead(file)));
  });

  test('a pattern that matches nothing is named', async () => {
    const { stderr } = await traced(
      project(),
      '--include',
      'plian',
      '--include',
      'plain',
      'main.js',
    );
    expect(stderr.match(/--include \w+ matches no file/g)).toEqual([
      '--include plian matches no file',
    ]);
  });
});

test('--class keeps one class, and --values types keeps no value', async () => {
  const folder = makeProject({
    'main.js': `${BUGGY}class User { name = process.argv[2]; } new User();`,
  });
  const shown = await traced(folder, '--class', 'User', 'main.js', 'Grace');
  expect(shown).toMatchObject({ classes: ['User'], findings: [] });
  expect(shown.text).toContain('Grace');
  const hidden = await traced(folder, '--values', 'types', 'main.js', 'Grace');
  expect(hidden.findings).toEqual([earlyRead('main.js')]);
  expect(hidden.text).not.toContain('Grace');
});

test('the recorded command masks a secret that needs quotes', async () => {
  const folder = makeProject({ 'main.js': BUGGY });
  const { trace } = await traced(folder, 'main.js', 'DB_PASSWORD=made up words', 'a b');
  expect(trace.run.command).toBe("main.js 'DB_PASSWORD=***' 'a b'");
});

describe('--fail-on', () => {
  const STALE = `class A { size = 1; constructor() { this.area = this.size * 2; } }
    class B extends A { size = 2; } new B();`;

  test.each([
    [BUGGY, [], 0],
    [BUGGY, ['--fail-on', 'error'], 1],
    [STALE, ['--fail-on', 'error'], 0],
    [STALE, ['--fail-on', 'warning'], 1],
  ])('case %# exits as it should', async (program, flags, exitCode) => {
    const run = await traced(makeProject({ 'main.js': program }), ...flags, 'main.js');
    expect(run.exitCode).toBe(exitCode);
  });

  test.each([
    [['--exclude', 'main.js', 'main.js'], '--exclude left out main.js'],
    [['--', 'sh', '-c', 'true'], 'ran no Node program'],
    [['--', 'node', '-e', 'new (class {})()'], 'Put it in a file'],
  ])('%j traces nothing, says why, and does not pass', async (args, reason) => {
    const run = await traced(makeProject({ 'main.js': BUGGY }), '--fail-on', 'error', ...args);
    expect(run.exitCode).toBe(1);
    expect(run.stderr).toContain('Nothing was traced');
    expect(run.stderr).toContain(reason);
  });
});

describe('--fields', () => {
  test("overrides the project's setting", async () => {
    const tsconfig = { compilerOptions: { target: 'ES2020' } };
    const folder = makeProject({ 'tsconfig.json': tsconfig, 'main.ts': WIPE });
    const run = await traced(folder, '--fields', 'define', 'main.ts');
    expect(run).toMatchObject({ stdout: 'undefined\n', findings: [wipeIn('main.ts')] });
    expect(run.trace.run.fields).toBe('define');
  });

  test.each(['main.ts', 'main.mjs', 'main.cjs'])(
    'both runs %s twice on the same input, and names the class',
    async (file) => {
      const javascript = WIPE.replace('(this as any)', 'this').replace(': string', '');
      const folder = makeProject({ [file]: `${javascript}process.stdin.pipe(process.stdout);` });
      const args = [cli, 'run', '--fields', 'both', '--fail-on', 'error', file];
      const run = await execute(process.execPath, args, { cwd: folder, input: 'input\n' });
      expect(run).toMatchObject({ stdout: 'undefined\ninput\nbound\ninput\n', exitCode: 1 });
      expect(run.stderr).toContain('List');
      expect(run.stderr).toMatch(/line 1 of stdout\n +define: undefined\n +assign: bound\n/);
      expect(run.stderr).toContain(`${file}:5`);
      expect(
        readdirSync(join(folder, '.initrace')).filter((name) => name.endsWith('.json')),
      ).toHaveLength(2);
    },
  );

  test('says so when the code is compiled already', async () => {
    const map = {
      version: 3,
      sources: ['app.ts'],
      sourcesContent: [BUGGY],
      names: [],
      mappings: 'AAAA',
    };
    const folder = makeProject({
      'app.js': `${BUGGY}//# sourceMappingURL=app.map`,
      'app.map': map,
    });
    const run = await traced(folder, '--fields', 'both', '--', process.execPath, 'app.js');
    expect(run).toMatchObject({ stdout: 'sales undefined\n', exitCode: 2 });
    expect(run.stderr).toContain('cannot change app.js');
    expect(run.trace.run.fields).toBeUndefined();
  });
});

describe('where the trace goes', () => {
  const idIn = (stderr: string) => /#run=(\S+)/.exec(stderr)?.[1];

  test('--server sends it, with the token in the address', async () => {
    const folder = makeProject({ 'main.js': BUGGY }, ['initrace']);
    const server = await startServer({ dir: join(folder, 'runs'), port: 0, token: 'sesame' });
    onTestFinished(() => server.close());

    const sent = await initrace(
      folder,
      'run',
      '--server',
      `${server.url}/?token=sesame`,
      'main.js',
    );
    expect(readRun(folder, `runs/${idIn(sent.stderr)}.json`).findings).toEqual([
      earlyRead('main.js'),
    ]);
    expect(existsSync(join(folder, '.initrace'))).toBe(false);

    const env = { INITRACE_SERVER: server.url, INITRACE_TOKEN: 'sesame' };
    const alone = await execute(process.execPath, ['--import', 'initrace/register', 'main.js'], {
      cwd: folder,
      env,
    });
    expect(readRun(folder, `runs/${idIn(alone.stderr)}.json`).findings).toEqual([
      earlyRead('main.js'),
    ]);

    const refused = await initrace(folder, 'run', '--server', server.url, 'main.js');
    expect(refused.stderr).toMatch(/did not take the trace: it answered 401[^]*The trace is in/);
  });

  test('with the collector down, it stays on disk and the message says where', async () => {
    const collector = createServer((socket) => socket.destroy());
    await new Promise<void>((resolve) => collector.listen(0, '127.0.0.1', resolve));
    onTestFinished(() => void collector.close());
    const address = `127.0.0.1:${(collector.address() as AddressInfo).port}`;

    const folder = makeProject({ 'main.js': BUGGY });
    const run = await initrace(folder, 'run', '--server', address, 'main.js');
    expect(run).toMatchObject({ stdout: 'sales undefined\n', exitCode: 0 });
    expect(run.stderr).toContain(`${address} did not take the trace`);
    const path = /The trace is in (.*)/.exec(run.stderr)![1];
    expect(readRun(folder, path).findings).toEqual([earlyRead('main.js')]);
  });

  test('--open starts a server once, and prints the address although the browser fails', async () => {
    const folder = makeProject({ 'main.js': BUGGY });
    const open = () =>
      execute(process.execPath, [cli, 'run', '--open', 'main.js'], {
        cwd: folder,
        env: { BROWSER: 'false', DISPLAY: '' },
      });

    const first = await open();
    const { pid } = JSON.parse(readFileSync(join(folder, '.initrace/.viewer'), 'utf8'));
    onTestFinished(() => void process.kill(pid));
    const second = await open();
    const pages = [first, second].map(({ stderr }) => new URL(/is at (\S+)/.exec(stderr)![1]!));
    expect([first.exitCode, second.exitCode]).toEqual([0, 0]);
    expect(pages[1]!.origin).toBe(pages[0]!.origin);
    const response = await fetch(new URL(`/api/runs/${idIn(second.stderr)}`, pages[1]));
    expect((await response.json()).run.title).toBe('main.js');
  });
});
