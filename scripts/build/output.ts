import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { noteBundled } from './notices.ts';

/** Replaces a file in one move, so that a process running from dist/ never reads half of it. */
export function writeOutput(path: string, content: string | Uint8Array): void {
  const bytes = Buffer.from(content);
  if (existsSync(path) && readFileSync(path).equals(bytes)) return;
  mkdirSync(dirname(path), { recursive: true });
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, bytes, { mode: bytes.subarray(0, 2).toString() === '#!' ? 0o755 : 0o644 });
  renameSync(draft, path);
}

export async function bundle(options: BuildOptions): Promise<void> {
  const result = await build({
    bundle: true,
    target: 'es2022',
    ...options,
    write: false,
    metafile: true,
  });
  noteBundled(result.metafile);
  for (const file of result.outputFiles) writeOutput(file.path, file.contents);
}
