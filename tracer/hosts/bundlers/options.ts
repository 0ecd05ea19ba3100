import * as v from 'valibot';
import { parseFollowedName } from '../../trace/followed-name.ts';
import { InputError } from '../../trace/input-error.ts';
import { parseServerUrl } from '../delivery/deliver.ts';
import { say } from '../session/say.ts';

/** The options of every bundler plugin and of the Jest runner. */
export interface Options {
  /** Packages, globs, files or folders to trace besides the project's own files. */
  include?: string | string[];
  /** Packages, globs, files or folders to leave alone. Wins over `include`. */
  exclude?: string | string[];
  /** `types` records no values. */
  values?: 'preview' | 'types';
  /** A name to follow through the whole run, as `initrace why` does. */
  why?: string;
  /** The address that `initrace serve` printed. */
  server?: string;
  /** Instruments a production build too. */
  production?: boolean;
}

const patterns = v.optional(
  v.union([v.string(), v.array(v.string())], 'must be a string or a list of strings'),
);
const entries = {
  include: patterns,
  exclude: patterns,
  values: v.optional(v.picklist(['preview', 'types'], "must be 'preview' or 'types'")),
  why: v.optional(v.string('must be a name, such as Tags.cache')),
  server: v.optional(v.string('must be an address')),
  production: v.optional(v.boolean('must be true or false')),
};
const schema = v.strictObject(entries, `is not one of ${Object.keys(entries).join(', ')}`);

/** Configuration files are often plain JavaScript, so nothing has checked them yet. */
export function checkOptions(options: unknown = {}): Options {
  const { issues, output } = v.safeParse(schema, options);
  if (issues) {
    const name = issues[0].path?.[0]?.key;
    const fault = name
      ? `option "${String(name)}" ${issues[0].message}`
      : 'options must be an object';
    throw new InputError(`initrace: the ${fault}.`);
  }
  const checked = output as Options;
  if (checked.server !== undefined) parseServerUrl(checked.server);
  if (checked.why !== undefined) parseFollowedName(checked.why);
  return checked;
}

/** Instrumented code holds its source text, so it must not ship by accident. */
export function skipsBuild(options: Options, isProduction: boolean): boolean {
  if (!isProduction || options.production) return false;
  say('this production build is not instrumented. The option `production: true` changes that.');
  return true;
}
