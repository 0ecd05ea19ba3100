import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { realPathOf } from '../project/files.ts';
import { currentSession } from '../session/session.ts';
import { reportGap } from '../session/spool.ts';

/** The oldest version of each tool that can be traced. */
const OLDEST = { Jest: 27, Vitest: 3, Vite: 5, webpack: 5.1, Rollup: 3 };

export type Tool = keyof typeof OLDEST;

const told = new Set<Tool>();

/** Says once that the tool is left to work untraced. */
export function refuse(tool: Tool, version: string): void {
  if (told.has(tool)) return;
  told.add(tool);
  const text = `${tool} ${version} is too old to trace, and runs untraced. Use ${tool} ${OLDEST[tool]} or later.`;
  reportGap(currentSession(), text);
}

/** Refuses a version that is too old. One that is not known gets its chance. */
export function accepts(tool: Tool, version = ''): boolean {
  const isTooOld = parseFloat(version) < OLDEST[tool];
  if (isTooOld) refuse(tool, version);
  return !isTooOld;
}

/** The version of the package that runs this process, or else of the one that the project has. */
export function runningVersion(name: string, root = '.'): string | undefined {
  const script = realPathOf(process.argv[1] ?? '');
  for (const from of [script, resolve(root, 'package.json')]) {
    try {
      if (from) return (createRequire(from)(`${name}/package.json`) as { version: string }).version;
    } catch {
      // It is not installed for that file.
    }
  }
  return undefined;
}
