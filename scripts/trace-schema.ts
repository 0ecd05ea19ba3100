import { readdirSync } from 'node:fs';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { type JsonSchema, toJsonSchemaDefs } from '@valibot/to-json-schema';
import ts from 'typescript';
import type { GenericSchema } from 'valibot';
import { Step, STEPS } from '../tracer/trace/format/steps.ts';

export const SCHEMA_FILE = new URL('../docs/trace.schema.json', import.meta.url);

const folder = fileURLToPath(new URL('../tracer/trace/format/', import.meta.url));
const files = readdirSync(folder).map((name) => folder + name);

/** The records, which are named like their types. */
const records = Object.fromEntries(
  (
    await Promise.all(
      files.map(
        (file) => import(pathToFileURL(file).href) as Promise<Record<string, GenericSchema>>,
      ),
    )
  )
    .flatMap((module) => Object.entries(module))
    .filter(([name]) => /^[A-Z][a-z]/.test(name))
    .sort(([a], [b]) => (a < b ? -1 : 1)),
);

/** The descriptions are the comments, so that the code that reads traces does not carry them. */
function addDescriptions(definitions: Record<string, JsonSchema>): void {
  const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  const describe = (schema: unknown, symbol: ts.Symbol): void => {
    const description = ts.displayPartsToString(symbol.getDocumentationComment(checker));
    if (description) Object.assign(schema as JsonSchema, { description });
  };
  for (const file of files) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file)!)!;
    for (const record of checker.getExportsOfModule(module)) {
      const schema = definitions[record.name];
      if (schema) describe(schema, record);
      if (schema?.properties)
        for (const member of checker.getDeclaredTypeOfSymbol(record).getProperties())
          describe(schema.properties[member.name], member);
    }
  }
}

/** The JSON Schema of the format, as the text of its file. */
export function generateSchema(): string {
  const nameOf = (schema: unknown): string | undefined =>
    Object.keys(records).find((name) => records[name] === schema);
  const definitions = toJsonSchemaDefs(records, {
    overrideRef: ({ referenceId }) => `#/definitions/${referenceId}`,
    overrideSchema({ valibotSchema: schema }) {
      if (schema === Step)
        return { anyOf: STEPS.map((step) => ({ $ref: `#/definitions/${nameOf(step)}` })) };
      return 'minimum' in schema ? { type: 'integer', minimum: schema.minimum as number } : null;
    },
  });
  addDescriptions(definitions);
  const head = { $schema: 'http://json-schema.org/draft-07/schema#', title: 'initrace trace' };
  return `${JSON.stringify({ ...head, $ref: '#/definitions/Trace', definitions }, null, 2)}\n`;
}
