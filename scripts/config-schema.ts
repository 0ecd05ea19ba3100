import { toJsonSchema } from '@valibot/to-json-schema';
import { SettingsFile } from '../tracer/hosts/project/settings.ts';

export const CONFIG_SCHEMA_FILE = new URL('../docs/config.schema.json', import.meta.url);

export const generateConfigSchema = (): string =>
  `${JSON.stringify({ title: 'initrace settings', ...toJsonSchema(SettingsFile) }, null, 2)}\n`;
