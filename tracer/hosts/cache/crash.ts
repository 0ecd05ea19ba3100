/** Works out, from an uncaught error's stack, which name or package to look into. */
import { isAbsolute } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { StackFrame } from '../../syntax/missing-value.ts';
import { decodeText } from '../../trace/decode.ts';
import type { Crash } from '../../trace/format.ts';
import { isFile, readFileSync } from '../project/files.ts';
import { isDependency, packageOf } from '../project/filter.ts';
import { tracePath } from '../project/paths.ts';
import { cached } from './cache.ts';

/** The engine's and Node's words for a value that is not there. */
const ABOUT_NOTHING =
  /^TypeError\b.*(?:\b(?:undefined|null)\b|is not (?:a function|a constructor|iterable))/;
const FRAME = /^\s+at (?:.*? \()?(?:async )?(.+):(\d+):(\d+)\)?$/gm;
/** A value is followed up the stack through this many parameters. */
const MOST_FRAMES = 4;

function framesOf(stack: string): StackFrame[] {
  return [...stack.matchAll(FRAME)]
    .map(([, name, line, column]) => ({
      file: name!.startsWith('file:') ? fileURLToPath(name!) : name!,
      line: Number(line),
      column: Number(column),
    }))
    .filter(({ file }) => isAbsolute(file) && isFile(file))
    .slice(0, MOST_FRAMES)
    .map((frame) => ({ ...frame, text: decodeText(readFileSync(frame.file)) }));
}

/** Undefined unless the program died over `undefined` or `null`, and there is something to suggest. */
export function crashOf(stack: string, root: string): Crash | undefined {
  const message = stack.split('\n').find((line) => ABOUT_NOTHING.test(line));
  const frames = message ? framesOf(stack) : [];
  if (!frames[0]) return undefined;
  const name = cached(
    { root, slot: ['crash'], content: [message!, JSON.stringify(frames)] },
    'missingName',
    [message!, frames],
  );
  const { file, line } = frames[0];
  const inPackage = isDependency(root, file) ? packageOf(root, file) : undefined;
  const place = `${tracePath(root, file)}:${line}`;
  return name ? { place, name } : inPackage ? { place, package: inPackage } : undefined;
}
