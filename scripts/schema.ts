/** Rewrites the JSON Schemas in docs/. */
import { writeFileSync } from 'node:fs';
import { CONFIG_SCHEMA_FILE, generateConfigSchema } from './config-schema.ts';
import { generateSchema, SCHEMA_FILE } from './trace-schema.ts';

writeFileSync(SCHEMA_FILE, generateSchema());
writeFileSync(CONFIG_SCHEMA_FILE, generateConfigSchema());
