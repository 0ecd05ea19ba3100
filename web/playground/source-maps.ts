import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import type { Place } from './program.ts';

/** Follows a place in generated code back through each of the maps. */
export function originalPlace(place: Place, maps: string[]): Place | undefined {
  let position = { line: place.line, column: place.column - 1 };
  for (const map of maps) {
    if (position.line < 1 || position.column < 0) return undefined;
    const found = originalPositionFor(new TraceMap(map), position);
    if (found.line === null) return undefined;
    position = found;
  }
  return { file: place.file, line: position.line, column: position.column + 1 };
}
