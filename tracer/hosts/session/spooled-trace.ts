/**
 * A trace as it lies in a spool. Source text is most of a trace, and a thread saves many times, so
 * each text is appended to a file of the thread's once, and the trace says where it stands there.
 */
import { basename, dirname, join } from 'node:path';
import type { SourceFile, Trace } from '../../trace/format.ts';
import {
  appendFileSync,
  PRIVATE_FILE,
  readFileSync,
  statSync,
  writeAtomically,
} from '../project/files.ts';

type Offsets = [start: number, end: number];

interface SpooledTrace extends Omit<Trace, 'files'> {
  /** The name of the file that has the texts. */
  texts: string;
  files: (Omit<SourceFile, 'text'> & { text: string | Offsets })[];
}

interface Written {
  size: number;
  /** By the source's path. A program that reloads its modules has several texts for one. */
  versions: Map<string, { text: string; offsets: Offsets }[]>;
}

const { parse, stringify } = JSON;
const writtenTo = new Map<string, Written>();

/** UTF-8 cannot hold half of a surrogate pair. */
const isWellFormed = (text: string): boolean => !/\p{Surrogate}/u.test(text);

function withOffsets(files: SourceFile[], textsPath: string): SpooledTrace['files'] {
  const size = statSync(textsPath, { throwIfNoEntry: false })?.size ?? 0;
  const known = writtenTo.get(textsPath);
  // The size differs after a write that failed, or if the program has emptied the folder.
  const written: Written = known?.size === size ? known : { size, versions: new Map() };
  writtenTo.set(textsPath, written);
  const added: Buffer[] = [];
  const spooled = files.map((file) => {
    const { path, text } = file;
    const versions = written.versions.get(path) ?? [];
    let offsets = versions.find((version) => version.text === text)?.offsets;
    if (!offsets && isWellFormed(text)) {
      const bytes = Buffer.from(text);
      added.push(bytes);
      offsets = [written.size, (written.size += bytes.length)];
      written.versions.set(path, [...versions, { text, offsets }]);
    }
    return { ...file, text: offsets ?? text };
  });
  if (added.length > 0) appendFileSync(textsPath, Buffer.concat(added), { mode: PRIVATE_FILE });
  return spooled;
}

/** `textsPath` is in the same folder, and no other thread writes to it. */
export function writeSpooledTrace(path: string, trace: Trace, textsPath: string): void {
  const files = withOffsets(trace.files, textsPath);
  const spooled: SpooledTrace = { ...trace, texts: basename(textsPath), files };
  writeAtomically(path, stringify(spooled));
}

/** `read` holds the files of texts that were read before, since one thread may have many traces. */
export function readSpooledTrace(path: string, read: Map<string, Buffer>): Trace {
  const { texts, ...trace } = parse(readFileSync(path).toString()) as SpooledTrace;
  function textAt([start, end]: Offsets): string {
    // A thread that is still running may have added to it.
    if (!read.has(texts) || read.get(texts)!.length < end)
      read.set(texts, readFileSync(join(dirname(path), texts)));
    if (read.get(texts)!.length < end) throw new Error(`${texts} is cut short.`);
    return read.get(texts)!.toString('utf8', start, end);
  }
  const files = trace.files.map((file) => ({
    ...file,
    text: typeof file.text === 'string' ? file.text : textAt(file.text),
  }));
  return { ...trace, files };
}
