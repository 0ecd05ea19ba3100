import { fileURLToPath } from 'node:url';
import { createGenerator } from 'ts-json-schema-generator';

export const SCHEMA_FILE = new URL('../docs/trace.schema.json', import.meta.url);

/** The JSON Schema of the commented types in format.ts, as the text of its file. */
export function generateSchema(): string {
  const path = fileURLToPath(new URL('../tracer/trace/format.ts', import.meta.url));
  const schema = createGenerator({ path, skipTypeCheck: true }).createSchema('Trace');
  // Every number in a trace is whole, which a TypeScript type cannot say.
  const wholeNumbers = (key: string, value: unknown): unknown =>
    key === 'type' && value === 'number' ? 'integer' : value;
  return `${JSON.stringify({ title: 'initrace trace', ...schema }, wholeNumbers, 2)}\n`;
}
