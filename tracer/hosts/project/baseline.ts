/** The findings that a team has accepted, so that a gate fails only on new ones. */
import { dirname, resolve } from 'node:path';
import * as v from 'valibot';
import { type Analysis, type Finding, FINDING_KINDS } from '../../analysis/finding.ts';
import { scopeName } from '../../analysis/identity.ts';
import { sitesThatRan } from '../../analysis/ran.ts';
import { linkSameCauses } from '../../analysis/same-cause.ts';
import { decodeText } from '../../trace/decode.ts';
import type { Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import { appendTo } from '../../trace/lists.ts';
import { reasonOf } from '../../trace/system-error.ts';
import {
  existsSync,
  isFile,
  mkdirSync,
  readFileSync,
  realPathOf,
  writeAtomically,
} from './files.ts';
import { splitAtPackage } from './packages.ts';
import { pathFrom } from './paths.ts';
import { readJsonFile, repositoryOf } from './settings.ts';

const Entry = v.object({
  /** From the baseline's own folder, so that it holds wherever a command runs, with or without git. */
  file: v.string(),
  scope: v.string(),
  name: v.optional(v.string()),
  kind: v.picklist(FINDING_KINDS),
  /** The class of the object, if it is about one. */
  class: v.optional(v.string()),
  /** Each command sees some that the other cannot, so neither removes the other's. */
  by: v.picklist(['run', 'check', 'both']),
  id: v.string(),
});
export type Entry = v.InferOutput<typeof Entry>;

const BaselineFile = v.object({ findings: v.array(Entry) });

const keyOf = ({ file, scope, name = '', kind }: Entry): string =>
  [file, scope, name, kind].join('\0');

/** What a baseline makes of one trace's findings. */
export interface Baselined {
  /** The known findings have moved to `silenced`. */
  analysis: Analysis;
  /** Entries that did not occur, although their code ran or is deleted. */
  gone: Entry[];
}

export class Baseline {
  readonly #path: string;
  #entries: Entry[] = [];

  /** With `mayBeNew`, a missing file is an empty baseline. */
  constructor(path: string, mayBeNew = false) {
    this.#path = resolve(path);
    if (existsSync(path)) {
      const describe = (issue: v.BaseIssue<unknown>): string =>
        `This is not a baseline: \`${v.getDotPath(issue) ?? 'findings'}\` is ${issue.received}, but must be ${issue.expected}.`;
      this.#entries = readJsonFile(this.#path, BaselineFile, describe).findings;
    } else if (!mayBeNew) {
      throw new InputError(
        `The baseline ${this.name} does not exist. --update-baseline writes it.`,
      );
    }
  }

  get name(): string {
    return pathFrom(process.cwd(), this.#path);
  }

  get size(): number {
    return this.#entries.length;
  }

  apply(trace: Trace, analysis: Analysis): Baselined {
    const { known, missing } = this.#match(trace, analysis);
    const findings = analysis.findings
      .filter((finding) => !known.has(finding))
      .map((one) => ({ ...one }));
    linkSameCauses(trace, findings);
    const accepted = [...known.keys()].map((finding) => ({ ...finding, by: 'baseline' as const }));
    const isGone = this.#goneTest(trace);
    return {
      analysis: { ...analysis, findings, silenced: [...analysis.silenced, ...accepted] },
      gone: missing.filter((entry) => isGone(entry) === true),
    };
  }

  /** Accepts every finding, and drops the entries that are gone. Those whose code did not run stay. */
  update(trace: Trace, analysis: Analysis): void {
    const { known, missing, entryOf } = this.#match(trace, analysis);
    const isGone = this.#goneTest(trace);
    const entries = [
      ...analysis.findings.map((finding): Entry => {
        const [old, found] = [known.get(finding), entryOf(finding)];
        return old ? { ...old, by: old.by === found.by ? old.by : 'both' } : found;
      }),
      ...missing.flatMap((entry): Entry[] => {
        const gone = isGone(entry);
        return gone === true ? [] : [{ ...entry, by: gone || entry.by }];
      }),
    ];
    const order = (entry: Entry): string => `${keyOf(entry)}\0${entry.id}`;
    this.#entries = entries.sort((a, b) => (order(a) < order(b) ? -1 : 1));
    try {
      mkdirSync(dirname(this.#path), { recursive: true });
      const text = `${JSON.stringify({ findings: this.#entries }, undefined, 2)}\n`;
      writeAtomically(realPathOf(this.#path) ?? this.#path, text, 0o666);
    } catch (error) {
      throw new InputError(`Cannot write the baseline to ${this.name}: ${reasonOf(error)}.`);
    }
  }

  /** Gives the baseline's name for a path of the trace. */
  #namer({ run }: Trace): (path: string) => string {
    const repository = run.folder === undefined ? undefined : repositoryOf(process.cwd());
    const root = repository ? resolve(repository, run.folder!) : process.cwd();
    const folder = realPathOf(dirname(this.#path)) ?? dirname(this.#path);
    return (path) => pathFrom(folder, resolve(root, path));
  }

  /** One entry accepts one finding, so a second of the same sort in the same function is new. */
  #match(
    trace: Trace,
    { findings }: Analysis,
  ): { known: Map<Finding, Entry>; missing: Entry[]; entryOf(finding: Finding): Entry } {
    const nameOf = this.#namer(trace);
    const entryOf = (finding: Finding): Entry => ({
      file: nameOf(finding.at.file),
      scope: finding.scope,
      name: finding.field ?? finding.subject,
      kind: finding.kind,
      class: finding.field === undefined ? undefined : finding.className,
      by: isPredicted(trace, finding) ? 'check' : 'run',
      id: finding.id,
    });
    const unused = new Map<string, Entry[]>();
    for (const entry of this.#entries) appendTo(unused, keyOf(entry), entry);
    const known = new Map<Finding, Entry>();
    for (const finding of findings.toSorted((a, b) => (a.id < b.id ? -1 : 1))) {
      const entry = unused.get(keyOf(entryOf(finding)))?.shift();
      if (entry) known.set(finding, entry);
    }
    return { known, missing: [...unused.values()].flat(), entryOf };
  }

  /** For an entry that did not occur: whether it is gone, or the one command that may still see it. */
  #goneTest(trace: Trace): (entry: Entry) => boolean | Entry['by'] {
    const nameOf = this.#namer(trace);
    const [own, other] = isPredicted(trace)
      ? (['check', 'run'] as const)
      : (['run', 'check'] as const);
    const files = trace.files.map(({ path }) => nameOf(path));
    const ran = new Set(
      sitesThatRan(trace).map((site) => `${files[site.file]}\0${scopeName(trace, site)}`),
    );
    const constructed = new Set(
      trace.classes.flatMap(({ chain }) => chain.map(({ name }) => name)),
    );
    const loaded = new Set([
      ...files,
      ...(trace.loaded ?? []).map(({ path }) => nameOf(path)),
      ...trace.imports.map(({ to }) => nameOf(to)),
    ]);
    const hasRun = ({ file, scope, name, class: className }: Entry): boolean => {
      if (!loaded.has(file) || (className !== undefined && !constructed.has(className)))
        return false;
      const isTopLevel = scope === '' || !!trace.loaded?.some((one) => one.name === scope);
      // `size;` that became `declare size;` runs no more, but its class does.
      return isTopLevel || scope.endsWith(`.${name}`) || ran.has(`${file}\0${scope}`);
    };
    return (entry) => {
      if (this.#isDeleted(entry)) return true;
      if (entry.by === other || !hasRun(entry)) return false;
      return entry.by === own || other;
    };
  }

  #isDeleted({ file, scope }: Entry): boolean {
    // A package's source map can name files that it does not ship.
    if (splitAtPackage(file)) return false;
    const path = resolve(dirname(this.#path), file);
    if (!isFile(path)) return true;
    const text = decodeText(readFileSync(path));
    return scope.split('.').some((name) => name !== 'constructor' && !text.includes(name));
  }
}

const isPredicted = (trace: Trace, finding?: Finding): boolean =>
  (finding ?? trace.run).predicted !== undefined;
