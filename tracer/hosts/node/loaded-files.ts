/** What a thread keeps of its instrumented files, beside the text that V8 gets. */
import { receiveMessageOnPort, type MessagePort } from 'node:worker_threads';
import type { Compiled } from './compile/request.ts';

export interface LoadedFile extends Pick<Compiled, 'id' | 'table' | 'map' | 'hasNoSecrets'> {
  file: string;
}

const tables = new Map<string, Uint8Array>();
const maps = new Map<string, Uint8Array>();
const withoutSecrets = new Set<string>();
let hooksPort: MessagePort | undefined;

export function keepLoaded({ file, id, table, map, hasNoSecrets }: LoadedFile): void {
  if (id && hasNoSecrets) withoutSecrets.add(id);
  else if (id) withoutSecrets.delete(id);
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
  return table && textOfBytes(table);
}

/** The recorder asks this only of a table that it has. */
export const hasNoSecrets = (id: string): boolean => withoutSecrets.has(id);

/** By file, as JSON: the maps to the positions that the untraced program shows. */
export function loadedMaps(): ReadonlyMap<string, Uint8Array> {
  receive();
  return maps;
}
