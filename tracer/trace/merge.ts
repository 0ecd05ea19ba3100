import {
  TRACE_VERSION,
  type Cap,
  type Construction,
  type Fault,
  type Followed,
  type ImportEdge,
  type LateUse,
  type LoadedClass,
  type LoadOrder,
  type RunInfo,
  type Site,
  type SourceFile,
  type Trace,
  type TracedClass,
} from './format.ts';
import { fromRepositoryRoot } from './folders.ts';
import { withSharedMasks } from './masked-source.ts';
import {
  type Indices,
  reindexConstruction,
  reindexFault,
  reindexFollowed,
  reindexLateUse,
} from './reindex.ts';

/** A table of the merged trace, in which equal records of different traces share one entry. */
class Table<T> {
  readonly items: T[] = [];
  readonly #indices = new Map<string, number[]>();
  /** Most runs have one trace, so the first trace's keys are made only when a second comes. */
  #unindexed: (() => string[]) | undefined;

  /** Returns each record's index. Records that one trace tells apart stay apart, equal or not. */
  add(records: T[], keyOf: (record: T) => string, absorb?: (kept: T, record: T) => void): number[] {
    if (this.items.length === 0) {
      this.#unindexed = () => records.map(keyOf);
      return records.map((record) => this.items.push({ ...record }) - 1);
    }
    this.#unindexed?.().forEach((key, index) => this.#indicesOf(key).push(index));
    this.#unindexed = undefined;
    const seen = new Map<string, number>();
    return records.map((record) => {
      const key = keyOf(record);
      const nth = seen.get(key) ?? 0;
      seen.set(key, nth + 1);
      const indices = this.#indicesOf(key);
      const known = indices[nth];
      if (known !== undefined) absorb?.(this.items[known]!, record);
      return (indices[nth] = known ?? this.items.push({ ...record }) - 1);
    });
  }

  #indicesOf(key: string): number[] {
    if (!this.#indices.has(key)) this.#indices.set(key, []);
    return this.#indices.get(key)!;
  }
}

const union = <T>(...lists: (T[] | undefined)[]): T[] => [
  ...new Set(lists.flatMap((list) => list ?? [])),
];

const sum = (a: number, b: number): number => Math.min(a + b, Number.MAX_SAFE_INTEGER);

/** A key that does not depend on the order of properties. */
const contentOf = (record: object): string =>
  JSON.stringify(
    Object.entries(record)
      .filter(([, value]) => value !== undefined)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );

function addSites(table: Table<Site>, sites: Site[], files: number[]): number[] {
  // Classes and members point at each other, so the links follow once all have their index.
  const unlinked = sites.map((site) => {
    const copy = { ...site, file: files[site.file]! };
    delete copy.owner;
    delete copy.members;
    delete copy.within;
    return copy;
  });
  const indices = table.add(unlinked, contentOf);
  sites.forEach(({ owner, members, within }, index) => {
    const kept = table.items[indices[index]!]!;
    if (owner !== undefined) kept.owner ??= indices[owner];
    if (within !== undefined) kept.within ??= indices[within];
    if (members) {
      const moved = members.map((member) => indices[member]!);
      kept.members = union(kept.members, moved);
    }
  });
  return indices;
}

/** A trace follows one name, so the first one's stays. Analysis folds equal histories. */
function mergeFollowed(all: Followed[]): Followed {
  const { name } = all[0]!;
  const parts = all.filter((part) => part.name === name);
  const histories = parts.flatMap((part) => part.histories);
  const reached = new Set(histories.flatMap(({ events }) => events.map(({ site }) => site)));
  const dropped = parts.reduce((total, part) => sum(total, part.dropped ?? 0), 0);
  return {
    name,
    histories,
    unreached: union(...parts.map((part) => part.unreached)).filter((site) => !reached.has(site)),
    otherOwners: union(...parts.map((part) => part.otherOwners)),
    ...(dropped > 0 && { dropped }),
  };
}

function mergeRuns(runs: RunInfo[]): RunInfo {
  const merged: RunInfo = {
    title: union(runs.map((run) => run.title))
      .filter(Boolean)
      .join(', '),
    values: runs.length > 0 && runs.every((run) => run.values === 'types') ? 'types' : 'preview',
  };
  if (runs.length > 0 && runs.every((run) => run.predicted)) merged.predicted = true;
  const [fields, ...otherFields] = union(runs.map((run) => run.fields));
  if (fields && otherFields.length === 0) merged.fields = fields;
  const [folder, ...otherFolders] = union(runs.flatMap((run) => run.folder ?? []));
  if (folder !== undefined && otherFolders.length === 0) merged.folder = folder;
  // Where two packages' settings disagree, each finding keeps its own level.
  const kinds = Object.entries(runs[0]?.kinds ?? {}).filter(([kind, level]) =>
    runs.every((run) => run.kinds?.[kind] === level),
  );
  if (kinds.length > 0) merged.kinds = Object.fromEntries(kinds);
  const [command, ...otherCommands] = union(runs.map((run) => run.command));
  if (command && otherCommands.length === 0) {
    merged.command = command;
    const { crash } = runs.find((run) => run.crash) ?? {};
    if (crash) merged.crash = crash;
  }
  const exitCodes = runs.flatMap((run) => run.exitCode ?? []);
  if (exitCodes.length > 0) merged.exitCode = exitCodes.find((code) => code !== 0) ?? 0;
  const notes = union(runs.flatMap((run) => run.notes ?? []));
  if (notes.length > 0) merged.notes = notes;
  const gaps = union(runs.flatMap((run) => run.gaps ?? []));
  if (gaps.length > 0) merged.gaps = gaps;
  if (runs.length > 0 && runs.every((run) => run.whyEmpty)) {
    merged.whyEmpty = union(runs.map((run) => run.whyEmpty)).join(' ');
  }
  return merged;
}

/** The `run` of the merged trace. */
export function mergedRun(traces: Trace[], run: Partial<RunInfo>): RunInfo {
  const merged = mergeRuns(traces.map((trace) => trace.run));
  const joined = (key: 'notes' | 'gaps'): string[] | undefined =>
    run[key]?.length ? union(merged[key], run[key]) : undefined;
  const given = Object.entries({ ...run, notes: joined('notes'), gaps: joined('gaps') });
  return { ...merged, ...Object.fromEntries(given.filter(([, value]) => value !== undefined)) };
}

/**
 * Joins the traces of several processes or shards. Files, sites and classes that they have in
 * common appear once; a path that comes with different texts appears once per text. Traces from
 * different folders get paths from the repository's root. What `run` gives wins over what the traces say, except that its notes and gaps are added to theirs.
 */
export function mergeTraces(given: Trace[], run: Partial<RunInfo> = {}): Trace {
  const isOneFolder = given.every((trace) => trace.run.folder === given[0]!.run.folder);
  const traces = isOneFolder ? given : given.map(fromRepositoryRoot);
  const files = new Table<SourceFile>();
  const sites = new Table<Site>();
  const classes = new Table<TracedClass>();
  const faults = new Table<Fault>();
  const imports = new Table<ImportEdge>();
  const caps = new Table<Cap>();
  const lateUses = new Table<LateUse>();
  const loaded = new Table<LoadedClass>();
  const loadOrders: LoadOrder[] = [];
  const followed: Followed[] = [];
  const constructions: Construction[] = [];

  for (const trace of withSharedMasks(traces)) {
    const fileIndices = files.add(
      trace.files,
      ({ path, text }) => `${path.length}:${path}${text}`,
      (kept, file) => file.imports && (kept.imports = union(kept.imports, file.imports)),
    );
    const siteIndices = addSites(sites, trace.sites, fileIndices);
    const moveSite = <T extends { site?: number }>(record: T): T =>
      record.site === undefined ? record : { ...record, site: siteIndices[record.site] };
    const classIndices = classes.add(
      trace.classes.map((traced) => ({ ...traced, chain: traced.chain.map(moveSite) })),
      ({ name, chain }) => JSON.stringify([name, ...chain.map(contentOf)]),
    );
    const faultIndices = faults.add(
      trace.faults.map((fault) => reindexFault(fault, (at) => siteIndices[at]!, loadOrders.length)),
      ({ site, found, variable, name, write, threw, isOperand, ranAgain, undone }) =>
        JSON.stringify([site, found, variable, name, !write, threw, isOperand, ranAgain, undone]),
      (kept, fault) => (kept.count = sum(kept.count, fault.count)),
    );
    imports.add(trace.imports, contentOf);
    caps.add(
      trace.caps,
      ({ kind, limit }) => `${kind} ${limit}`,
      (kept, cap) => (kept.dropped = sum(kept.dropped, cap.dropped)),
    );
    const offset = constructions.length;
    const to: Indices = {
      site: (index) => siteIndices[index]!,
      class: (index) => classIndices[index]!,
      fault: (index) => faultIndices[index]!,
      construction: (index) => index + offset,
    };
    for (const construction of trace.constructions)
      constructions.push(reindexConstruction(construction, to));
    lateUses.add(
      (trace.lateUses ?? []).map((use) => reindexLateUse(use, to)),
      (use) =>
        JSON.stringify([
          use.site,
          use.usedAt,
          use.class,
          use.member,
          use.found,
          use.lacks,
          use.threw,
        ]),
      (kept, use) => {
        kept.count = sum(kept.count, use.count);
        if (use.write) kept.write ??= use.write;
      },
    );
    loaded.add(
      trace.loaded ?? [],
      ({ name, path, line }) => JSON.stringify([name, path, line]),
      (kept, { constructed }) => constructed && (kept.constructed = true),
    );
    if (trace.followed) followed.push(reindexFollowed(trace.followed, to.site));
    loadOrders.push(...(trace.loadOrders ?? []));
  }

  return {
    version: TRACE_VERSION,
    run: mergedRun(traces, run),
    files: files.items,
    sites: sites.items,
    classes: classes.items,
    constructions,
    faults: faults.items,
    imports: imports.items,
    caps: caps.items,
    ...(lateUses.items.length > 0 && { lateUses: lateUses.items }),
    ...(traces.some((trace) => trace.loaded) && { loaded: loaded.items }),
    ...(loadOrders.length > 0 && { loadOrders }),
    ...(followed.length > 0 && { followed: mergeFollowed(followed) }),
  };
}
