/** Writes a site as JSON. `JSON.stringify`, and merging the objects for it, took a fifth of all the time. */
import type { AsciiWriter } from './ascii-writer.ts';

const COMMA = 44;
const COLON = 58;

/** Leaves out members that are undefined or false. */
function writeObject(out: AsciiWriter, parts: readonly object[]): void {
  let isFirst = true;
  out.text('{');
  for (const part of parts) {
    for (const key in part) {
      const value: unknown = part[key as never];
      if (value === undefined || value === false) continue;
      if (!isFirst) out.byte(COMMA);
      isFirst = false;
      out.quoted(key);
      out.byte(COLON);
      writeValue(out, value);
    }
  }
  out.text('}');
}

function writeValue(out: AsciiWriter, value: unknown): void {
  if (typeof value === 'string') out.quoted(value);
  else if (typeof value === 'number') out.number(value);
  else if (typeof value !== 'object' || value === null) out.text(String(value));
  else if (!Array.isArray(value)) writeObject(out, [value]);
  else {
    out.text('[');
    for (let index = 0; index < value.length; index++) {
      if (index > 0) out.byte(COMMA);
      writeValue(out, value[index]);
    }
    out.text(']');
  }
}

/** An `EncodedSite` on a line of its own. The facts and the hints are each the union of their parts. */
export function writeSiteLine(
  out: AsciiWriter,
  kind: string,
  position: readonly number[],
  facts: readonly object[],
  hints: readonly object[],
): void {
  out.text('[');
  out.quoted(kind);
  for (const number of position) {
    out.byte(COMMA);
    out.number(number);
  }
  out.byte(COMMA);
  writeObject(out, facts);
  out.byte(COMMA);
  writeObject(out, hints);
  out.text(']\n');
}
