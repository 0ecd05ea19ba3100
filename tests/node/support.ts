import { spawn } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { nodeFolder } from '../../scripts/node-version.ts';
import { cli, initrace, type Outcome } from '../support/project.ts';

export const ESM = { 'package.json': { type: 'module' } };

/** Valid as JavaScript and as TypeScript. `new Sales()` reads `region` too early, on line 6. */
export const BUG = `class Report {
  constructor() { this.heading = this.title(); }
}
class Sales extends Report {
  region = 'north';
  title() { return 'sales ' + this.region; }
}
`;
export const BUGGY = `${BUG}console.log(new Sales().heading);\n`;
export const earlyRead = (file: string, line = 6) => `read-before-init region ${file}:${line}`;

/** Prints `bound` under assign semantics and `undefined` under define semantics. */
export const WIPE = `class View {
  constructor() { (this as any).model = 'bound'; }
}
class List extends View {
  model: string;
}
console.log(new List().model);
`;
export const wipeIn = (file: string) => `write-clobbered model ${file}:5`;

export function readRun(folder: string, file = 'trace.json') {
  const text = readFileSync(join(folder, file), 'utf8');
  const trace = parseTrace(text);
  const findings = analyze(trace)
    .findings.map(({ kind, field, at }) => `${kind} ${field} ${at.file}:${at.line}`)
    .sort();
  return { text, trace, findings, classes: trace.classes.map(({ name }) => name).sort() };
}

export async function traced(folder: string, ...args: string[]) {
  const outcome = await initrace(folder, 'run', '--out', 'trace.json', ...args);
  if (!existsSync(join(folder, 'trace.json'))) throw new Error(`No trace:\n${outcome.stderr}`);
  return { ...outcome, ...readRun(folder) };
}

/** Starts Node in a process group of its own, as a shell starts a job. */
export function startJob(folder: string, args: string[], env = {}) {
  const child = spawn(process.execPath, args, {
    cwd: folder,
    detached: true,
    env: { ...process.env, ...env },
  });
  const output = { stdout: '', stderr: '' };
  child.stdout.setEncoding('utf8').on('data', (text) => (output.stdout += text));
  child.stderr.setEncoding('utf8').on('data', (text) => (output.stderr += text));
  let running = true;
  const ended = new Promise<Outcome>((resolve) =>
    child.on('close', (code, signal) => {
      running = false;
      resolve({ ...output, exitCode: code ?? signal });
    }),
  );
  onTestFinished(() => void (running && process.kill(-child.pid!, 'SIGKILL')));
  return {
    child,
    ended,
    output,
    pressCtrlC: () => process.kill(-child.pid!, 'SIGINT'),
    printed: (text: string) =>
      new Promise<void>((resolve, reject) => {
        const check = () => output.stdout.includes(text) && resolve();
        child.stdout.on('data', check);
        check();
        void ended.then(({ stderr }) => reject(new Error(`Never printed ${text}:\n${stderr}`)));
      }),
  };
}

export const startRun = (folder: string, ...args: string[]) =>
  startJob(folder, [cli, 'run', '--out', 'trace.json', ...args]);

export const nodeOfVersion = (version: number | string) =>
  join(nodeFolder(String(version)), 'node');
