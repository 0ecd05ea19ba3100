/** The project's initrace.config.json, which the commands and the plugins share. */
import { isAbsolute, join, resolve } from 'node:path';
import * as v from 'valibot';
import { FINDING_KINDS } from '../../analysis/finding.ts';
import { decodeText } from '../../trace/decode.ts';
import type { RunInfo } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { didYouMean } from '../../trace/nearest.ts';
import { reasonOf } from '../../trace/system-error.ts';
import { existsSync, foldersFrom, isFile, readFileSync } from './files.ts';
import { pathFrom } from './paths.ts';

export const SETTINGS_FILE = 'initrace.config.json';

const described = <Schema extends v.GenericSchema>(
  schema: Schema,
  description: string,
): v.OptionalSchema<Schema, undefined> =>
  v.optional(v.pipe(schema, v.description(description)) as v.GenericSchema as Schema);

const level = v.optional(v.picklist(['error', 'warning', 'off']));
const patterns = v.array(v.string());

export const SettingsFile = v.strictObject({
  $schema: v.optional(v.string()),
  include: described(
    patterns,
    "Packages, globs, files or folders to trace besides the project's own.",
  ),
  exclude: described(
    patterns,
    'Packages, globs, files or folders to leave alone. Wins over include.',
  ),
  baseline: described(v.string(), 'The file of known findings, which are not reported.'),
  failOn: described(
    v.picklist(['error', 'warning']),
    'Exit 1 on a finding of this level or above.',
  ),
  kinds: described(
    v.strictObject(Object.fromEntries(FINDING_KINDS.map((kind) => [kind, level]))),
    'The level for every finding of a kind.',
  ),
});

export interface Settings extends Omit<v.InferOutput<typeof SettingsFile>, 'kinds'> {
  kinds?: RunInfo['kinds'];
  /** Where the file is. Left out if there is none. */
  folder?: string;
}

function describeIssue(issue: v.BaseIssue<unknown>): string {
  const path: v.IssuePathItem[] = issue.path ?? [];
  const keys = path.map(({ key }) => String(key));
  if (path.at(-1)?.origin === 'key') {
    const [noun, known] =
      keys.length > 1
        ? ['kind of finding', FINDING_KINDS]
        : ['setting', Object.keys(SettingsFile.entries)];
    return `\`${keys.at(-1)}\` is not a ${noun}. ${didYouMean(keys.at(-1)!, known)}`;
  }
  const expected = issue.expected === 'Array' ? 'a list' : issue.expected?.replace(/^\(|\)$/g, '');
  return `\`${keys.join('.')}\` is ${issue.received}, but must be ${expected}.`;
}

/** Reads a JSON file of ours. An error names the file and the first fault. */
export function readJsonFile<Schema extends v.GenericSchema>(
  path: string,
  schema: Schema,
  describe: (issue: v.BaseIssue<unknown>) => string,
): v.InferOutput<Schema> {
  let data: unknown;
  const name = pathFrom(process.cwd(), path);
  try {
    data = JSON.parse(decodeText(readFileSync(path)));
  } catch (error) {
    throw new InputError(`Cannot read ${name}: ${reasonOf(error)}.`);
  }
  // The schema would take a list for an object.
  if (typeof data !== 'object' || !data || Array.isArray(data))
    throw new InputError(`${name}: It must hold a JSON object.`);
  const result = v.safeParse(schema, data);
  if (!result.success) throw new InputError(`${name}: ${describe(result.issues[0])}`);
  return result.output;
}

/** The nearest settings, with their paths and globs made relative to `from`. */
export function settingsFor(from: string): Settings {
  const folder = [...foldersFrom(from)].find((each) => isFile(join(each, SETTINGS_FILE)));
  if (folder === undefined) return {};
  const settings = readJsonFile(join(folder, SETTINGS_FILE), SettingsFile, describeIssue);
  const up = folder === from ? '' : `${pathFrom(from, folder)}/`;
  const moved = (list: string[] | undefined): string[] | undefined =>
    list?.map((pattern) => (isAbsolute(pattern) ? pattern : up + pattern.replace(/^\.\//, '')));
  return {
    ...(settings as Settings),
    folder,
    include: moved(settings.include),
    exclude: moved(settings.exclude),
    baseline: settings.baseline && resolve(folder, settings.baseline),
  };
}

/** In a work tree or a submodule, `.git` is a file. */
export const repositoryOf = (folder: string): string | undefined =>
  [...foldersFrom(folder)].find((each) => existsSync(join(each, '.git')));

export type ProjectInfo = Pick<RunInfo, 'folder' | 'kinds'>;

/** What a trace records of its project, so that every reader names and grades the findings alike. */
export function projectInfo(root: string): ProjectInfo {
  const repository = repositoryOf(root);
  let kinds: RunInfo['kinds'];
  try {
    kinds = settingsFor(root).kinds;
  } catch {
    // A file that is being edited while the program runs must not cost the trace.
  }
  return {
    ...(repository !== undefined && { folder: pathFrom(repository, root) }),
    ...(kinds && { kinds }),
  };
}
