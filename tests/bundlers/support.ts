import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createSocketServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, vi } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { nodeFolder } from '../../scripts/node-version.ts';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, makeProject, root } from '../support/project.ts';

export const bin = (path: string) => join(root, 'node_modules', path);

/** The settings of the Vitest that runs these tests must not reach the tools under test. */
export const cleanEnv = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^(VITEST|NODE_ENV|MODE|TEST)/.test(name))
      .map((name) => [name, undefined]),
  ),
  NO_COLOR: '1',
};

/** `title()` reads `region` too early, on line 8 of sales.ts. `Memo` is wiped only under define semantics. */
export const reports = {
  'src/report.ts': `export abstract class Report {
  heading: string;
  constructor() {
    this.heading = this.title();
  }
  abstract title(): string;
}
`,
  'src/sales.ts': `import { Report } from './report';

export enum Period { Week, Month }

export class SalesReport extends Report {
  region = 'north';
  title(): string {
    return \`sales \${this.region}\`;
  }
  fail(): never {
    throw new Error('on line 11');
  }
}
`,
  'src/memo.ts': `class Note {
  text: string;
  constructor(text: string) {
    this.text = text;
  }
}
export class Memo extends Note {
  // @ts-ignore
  text: string;
}
`,
};

export const earlyRead = {
  kind: 'read-before-init',
  className: 'SalesReport',
  field: 'region',
  at: { file: 'src/sales.ts', line: 8 },
};

/** A test, with globals, that uses `rows` on line 4 before `open()` has set it. */
export const lateUse = `class Table {
  rows;
  async open() { this.rows = []; }
  get size() { return this.rows.length; }
}
test('opens', () => new Table().open());
test('counts', () => expect(() => new Table().size).toThrow(TypeError));
`;

export const lateUseIn = (file: string) => ({
  kind: 'read-before-ready',
  field: 'rows',
  at: { file, line: 4 },
  test: `${file} > counts`,
});

/** Importing shape.js first runs circle.js before `Shape` exists. */
export const cycle = {
  'src/shape.js': `import { Circle } from './circle';
export class Shape {
  static round() { return new Circle(); }
}
`,
  'src/circle.js': `import { Shape } from './shape';
export class Circle extends Shape {}
`,
};

export const tsconfig = (useDefineForClassFields: boolean) => ({
  'tsconfig.json': {
    compilerOptions: {
      target: 'es2022',
      module: 'preserve',
      strict: true,
      sourceMap: true,
      rootDir: '.',
      types: [],
      lib: ['es2022', 'dom'],
      skipLibCheck: true,
      useDefineForClassFields,
    },
  },
});

export const library = {
  'node_modules/widgets/package.json': { name: 'widgets', type: 'module', main: 'index.js' },
  'node_modules/widgets/index.js': `export class Widget {
  constructor() { this.size = 1; }
}
`,
};

export function readRun(path: string) {
  const trace = parseTrace(readFileSync(path));
  return { trace, findings: analyze(trace).findings };
}

export function runFiles(folder: string) {
  const dir = join(folder, '.initrace');
  const names = existsSync(dir) ? readdirSync(dir) : [];
  return names.filter((name) => /^\d.*\.json$/.test(name)).map((name) => join(dir, name));
}

export function onlyRun(folder: string) {
  const files = runFiles(folder);
  expect(files).toHaveLength(1);
  return readRun(files[0]);
}

export const eventually = <T>(check: () => T | Promise<T>) =>
  vi.waitFor(check, { timeout: 120_000, interval: 100 });

export const startNode = (cwd: string, ...args: string[]) =>
  startProgram(process.execPath, args, { cwd });

/** Starts a program for the length of the test. `output()` is what it has printed so far. */
export function startProgram(
  program: string,
  args: string[],
  { cwd, env = {} }: { cwd: string; env?: object },
) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...cleanEnv, ...env } });
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (text) => (output += text));
  child.stderr.on('data', (text) => (output += text));
  const stop = () => (child.kill(), closed);
  onTestFinished(async () => void (await stop()));
  const url = () => eventually(() => /http:\/\/\S+/.exec(output)?.[0] ?? expect.fail(output));
  return { url, output: () => output, stop };
}

export const startCollector = (cwd: string, ...flags: string[]) =>
  startNode(cwd, cli, 'serve', '--port', '0', '--dir', 'collected', ...flags).url();

export async function collectedRuns(collector: string) {
  const get = async (path: string) => (await fetch(new URL(path, collector))).json();
  const { runs } = await get('/api/runs');
  return Promise.all(
    runs.map(async ({ id }) => {
      const trace = parseTrace(await get(`/api/runs/${id}`));
      return { id, trace, findings: analyze(trace).findings };
    }),
  );
}

/** The address of a collector that is down: it drops every connection. */
export async function deadCollector() {
  const server = createSocketServer((socket) => socket.on('data', () => socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** Serves the folder's scripts, and a page that loads `script`. */
export async function serveBundle(folder: string, script: string) {
  const server = createServer(({ url }, response) => {
    const file = join(folder, url!);
    if (url!.endsWith('.js') && existsSync(file)) {
      response.setHeader('content-type', 'text/javascript').end(readFileSync(file));
    } else {
      response
        .setHeader('content-type', 'text/html')
        .end(`<body><script type="module" src="/${script}"></script>`);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function openPage(browser, url: string) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  page.setDefaultTimeout(120_000);
  const messages: string[] = [];
  const errors: string[] = [];
  page.on('console', (message) => messages.push(message.text()));
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(url);
  const logged = (text: string) =>
    eventually(
      () => messages.find((line) => line.includes(text)) ?? expect.fail(messages.join('\n')),
    );
  return { page, messages, errors, logged };
}

/** A project that has this checkout, and the packages (`name@version`) from an install of their own. */
export function projectWith(packages: string[], files: Record<string, unknown>) {
  const folder = makeProject(files, ['initrace']);
  const modules = installedTogether(...packages);
  for (const name of readdirSync(modules)) {
    symlinkSync(join(modules, name), join(folder, 'node_modules', name), 'junction');
  }
  return folder;
}

/** For the tools that need a newer Node than we do. */
export const newerNode = () => join(nodeFolder('24'), 'node');
