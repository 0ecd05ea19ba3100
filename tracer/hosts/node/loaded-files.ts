/** What a thread keeps of its instrumented files, beside the text that V8 gets. */
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';

interface LoadedTable {
  bytes: Uint8Array;
  /** The text that `bytes` leaves out. */
  source: string | undefined;
  hasNoSecrets: boolean | undefined;
}

/** JSON, or what it can be made from. */
export type LoadedMap = Uint8Array | { splices: Uint8Array; source: string };

export interface LoadedFile {
  file: string;
  id: string | undefined;
  table: LoadedTable | undefined;
  map: LoadedMap | undefined;
}

const tables = new Map<string, LoadedTable>();
const maps = new Map<string, LoadedMap>();
let hooksPort: MessagePort | undefined;

export function keepLoaded({ file, id, table, map }: LoadedFile): void {
  if (id && table) tables.set(id, table);
  if (map) maps.set(file, map);
  else maps.delete(file);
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

/** The recorder asks these only of a table that it has. */
export const sourceOf = (id: string): string | undefined => tables.get(id)?.source;
export const hasNoSecrets = (id: string): boolean => tables.get(id)?.hasNoSecrets === true;

/** By file: the maps to the positions that the untraced program shows. */
export function loadedMaps(): ReadonlyMap<string, LoadedMap> {
  receive();
  return maps;
}
