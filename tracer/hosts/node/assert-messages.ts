/**
 * For the message of `assert(x)`, Node 20 reads the expression from the file on disk, at its position
 * in the running code. So `assert` gets a copy of the file in which the expression stands there.
 */
import fs from 'node:fs';
import { decodeText } from '../../trace/decode.ts';
import { readFileSync } from '../project/files.ts';
import type { Session } from '../session/session.ts';
import { scratchFile } from '../session/spool.ts';
import { callSitesOf } from './caller.ts';
import { runningSiteOf } from './stack-traces.ts';

const FRAMES_IN_ASSERT = 6;

function movedText(text: string, from: NodeJS.CallSite, to: NodeJS.CallSite): string {
  const shift = to.getColumnNumber()! - from.getColumnNumber()!;
  const move = (line: string, index: number): string => {
    if (shift >= 0) return ' '.repeat(shift) + line;
    // What precedes the expression on its first line is not needed.
    return line.slice(index === 0 ? -shift : Math.min(-shift, line.search(/\S|$/)));
  };
  const lines = text
    .split('\n')
    .slice(from.getLineNumber()! - 1)
    .map(move);
  return '\n'.repeat(to.getLineNumber()! - 1) + lines.join('\n');
}

export function restoreAssertMessages(session: Session): void {
  const { openSync } = fs;
  const openMoved: typeof openSync = (path, ...rest) => {
    const site = callSitesOf(openMoved, FRAMES_IN_ASSERT).find(
      (candidate) => !candidate.getFileName()?.startsWith('node:'),
    );
    const running = site && runningSiteOf(site);
    if (!running) return openSync(path, ...rest);
    const text = movedText(decodeText(readFileSync(path)), site, running);
    return openSync(scratchFile(session, text), ...rest);
  };
  // The module keeps the function that it finds as it loads.
  fs.openSync = openMoved;
  process.getBuiltinModule('node:assert');
  fs.openSync = openSync;
}
