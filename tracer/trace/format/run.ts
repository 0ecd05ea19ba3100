/** What ran, and the files that it read. */
import { array, object, optional, picklist, record, type InferOutput } from 'valibot';
import { flag, index, text, whole } from './parts.ts';

/** The program died over `undefined` or `null`. */
export const Crash = object({
  /** Such as `main.ts:4`. */
  place: text,
  /** The member or variable that held nothing, as `initrace why` takes it. */
  name: optional(text),
  /** The package that it died in, if no name could be found. */
  package: optional(text),
});
export interface Crash extends InferOutput<typeof Crash> {}

export const RunInfo = object({
  /** What ran: a file or a command. */
  title: text,
  /** Nothing ran: `initrace check` worked all of it out from the source. */
  predicted: flag,
  /** Whether values are short previews or only their types. */
  values: picklist(['preview', 'types']),
  /** The field semantics that were forced on the run, if any. */
  fields: optional(picklist(['define', 'assign'])),
  exitCode: optional(whole),
  /** The words that followed the flags of `run` or `why`, such as `-- npm test`. */
  command: optional(text),
  crash: optional(Crash),
  /** The working folder, from the repository's root: `packages/shop`, or empty. Left out outside a repository. */
  folder: optional(text),
  /** The levels that the project's settings give to kinds of finding. */
  kinds: optional(record(text, picklist(['error', 'warning', 'off']))),
  /** What the host has to say, such as an `--include` that matched no file. */
  notes: optional(array(text)),
  /** Why the trace may lack something, such as a full disk or a file that ran untraced. */
  gaps: optional(array(text)),
  /** What the host saw of a run that recorded nothing: its processes and instrumented files. */
  whyEmpty: optional(text),
});
export interface RunInfo extends InferOutput<typeof RunInfo> {}

export const SourceFile = object({
  /** Relative to the run's working folder, with forward slashes. */
  path: text,
  /** The original text, without a byte-order mark. Empty if a source map did not provide it. */
  text: text,
  /** The specifiers that the file imports or requires. */
  imports: optional(array(text)),
});
export interface SourceFile extends InferOutput<typeof SourceFile> {}

export const ImportEdge = object({
  from: text,
  to: text,
});
export interface ImportEdge extends InferOutput<typeof ImportEdge> {}

export const Cap = object({
  /** `depth`: nesting of constructions. `steps`: steps in one outermost construction. `trace`: steps in all. */
  kind: picklist(['depth', 'steps', 'trace']),
  limit: index,
  /** How many constructions or steps were left out. Those that could hold a new finding never are. */
  dropped: index,
});
export interface Cap extends InferOutput<typeof Cap> {}
