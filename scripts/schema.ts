/** Rewrites docs/trace.schema.json. */
import { writeFileSync } from 'node:fs';
import { generateSchema, SCHEMA_FILE } from './trace-schema.ts';

writeFileSync(SCHEMA_FILE, generateSchema());
