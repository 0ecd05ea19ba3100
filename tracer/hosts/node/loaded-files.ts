/** What a thread keeps of its instrumented files, beside the text that V8 gets. */
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

interface LoadedTable {
  bytes: Uint8Array;
  /** The text that `bytes` leaves out. */
  source: string | undefined;
}

/** JSON, or what it can be made from. */
export type LoadedMap = Uint8Array | { splices: Uint8Array; source: string };

export interface LoadedFile {
  file: string;
  id: string | undefined;
  table: LoadedTable | undefined;
  /** To the positions that the untraced program shows. */
  map: LoadedMap | undefined;
}

const tables = new Map<string, LoadedTable>();
const files = new Map<string, LoadedFile>();
let hooksPort: MessagePort | undefined;

export function keepLoaded(loaded: LoadedFile): void {
  const { file, id, table } = loaded;
  if (id && table) tables.set(id, table);
  files.set(file, loaded);
}

/** The hooks' thread posts each file before the code that it made of it can run. */
export function receiveLoadedFrom(port: MessagePort): void {
  hooksPort = port;
}

function receive(): void {
  for (let next; (next = hooksPort && receiveMessageOnPort(hooksPort));) {
    keepLoaded(next.message as LoadedFile);
  }
}

export const textOfBytes = ({ buffer, byteOffset, byteLength }: Uint8Array): string =>
  Buffer.from(buffer, byteOffset, byteLength).toString();

export function tableOf(id: string): string | undefined {
  receive();
  const table = tables.get(id);
  return table && textOfBytes(table.bytes);
}

/** The recorder asks this only of a table that it has. */
export const sourceOf = (id: string): string | undefined => tables.get(id)?.source;

/** The latest of each path. */
export function loadedFiles(): ReadonlyMap<string, LoadedFile> {
  receive();
  return files;
}
