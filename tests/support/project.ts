import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(root, 'dist/cli/main.js');

/**
 * Writes files (text, bytes, or objects as JSON) into a folder that lasts for the current test.
 * `packages` are linked from this checkout's node_modules; `initrace` links the checkout itself.
 */
export function makeProject(files: Record<string, unknown>, packages: string[] = []) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'initrace-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const place = (name: string) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  for (const [name, content] of Object.entries(files)) {
    const raw = typeof content === 'string' || content instanceof Uint8Array;
    writeFileSync(place(name), raw ? content : JSON.stringify(content));
  }
  for (const name of packages) {
    const source = name === 'initrace' ? root : join(root, 'node_modules', name);
    symlinkSync(source, place(`node_modules/${name}`), 'junction');
  }
  return folder;
}

export interface Outcome {
  stdout: string;
  stderr: string;
  exitCode: number | string | null;
}

export function execute(
  command: string,
  args: string[],
  options: { cwd?: string; env?: NodeJS.ProcessEnv; input?: string } = {},
) {
  return new Promise<Outcome>((resolve, reject) => {
    const child = spawn(command, args, {
      cwd: options.cwd,
      env: { ...process.env, ...options.env },
    });
    let stdout = '';
    let stderr = '';
    child.stdout.setEncoding('utf8').on('data', (text) => (stdout += text));
    child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
    child.on('error', reject);
    child.on('close', (code, signal) => resolve({ stdout, stderr, exitCode: code ?? signal }));
    child.stdin.on('error', () => {}).end(options.input);
  });
}

export const node = (cwd: string, ...args: string[]) => execute(process.execPath, args, { cwd });
export const initrace = (cwd: string, ...args: string[]) => node(cwd, cli, ...args);
