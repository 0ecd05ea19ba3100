/**
 * A trace as it lies in a spool. Source text is most of a trace, and each process of a test suite has
 * the same. So a text is written and read once for the whole run, in a file that is named by its hash.
 */
import { constants } from 'node:fs';
import { dirname, join } from 'node:path';
import type { SourceFile, Trace } from '../../trace/format.ts';
import {
  PRIVATE_FILE,
  readFileSync,
  statSync,
  writeAtomically,
  writeFileSync,
} from '../project/files.ts';
import { hash } from '../project/hash.ts';

interface Stored {
  name: string;
  length: number;
}

interface SpooledTrace extends Omit<Trace, 'files'> {
  files: (Omit<SourceFile, 'text'> & { text: string | Stored })[];
}

const { O_WRONLY, O_CREAT } = constants;
const { parse, stringify } = JSON;
let written = { spool: '', texts: new Map<string, string | Stored>() };

function store(text: string, spool: string): string | Stored {
  // UTF-8 cannot hold half of a surrogate pair.
  if (/\p{Surrogate}/u.test(text)) return text;
  const bytes = Buffer.from(text);
  const name = `${hash(bytes)}.text`;
  const path = join(spool, name);
  // Another process may be writing the same bytes, so the file is never emptied first.
  if (statSync(path, { throwIfNoEntry: false })?.size !== bytes.length)
    writeFileSync(path, bytes, { mode: PRIVATE_FILE, flag: (O_WRONLY | O_CREAT) as never });
  return { name, length: text.length };
}

export function writeSpooledTrace(path: string, trace: Trace): void {
  const spool = dirname(path);
  if (written.spool !== spool) written = { spool, texts: new Map() };
  const { texts } = written;
  const files = trace.files.map((file) => {
    if (!texts.has(file.text)) texts.set(file.text, store(file.text, spool));
    return { ...file, text: texts.get(file.text)! };
  });
  writeAtomically(path, stringify({ ...trace, files } satisfies SpooledTrace));
}

/** `texts` holds those that were read before. */
export function readSpooledTrace(path: string, texts: Map<string, string>): Trace {
  const trace = parse(readFileSync(path, 'utf8')) as SpooledTrace;
  const files = trace.files.map((file) => {
    const stored = file.text;
    if (typeof stored === 'string') return { ...file, text: stored };
    const text = texts.get(stored.name) ?? readFileSync(join(dirname(path), stored.name), 'utf8');
    if (text.length !== stored.length) throw new Error(`${stored.name} is cut short.`);
    texts.set(stored.name, text);
    return { ...file, text };
  });
  return { ...trace, files };
}
