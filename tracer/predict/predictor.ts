/** Predicts a trace from source, without running any of it. */
import type ts from 'typescript';
import { type LoadedClass, type Trace } from '../trace/format.ts';
import type { Fields, ProjectHost } from './host.ts';
import { defineTheRest, imagine, isOnlyABase } from './imagine.ts';
import { Cycles, type Project } from './modules/cycles.ts';
import { Loader, type Module } from './modules/loader.ts';
import type { Source } from './modules/source.ts';
import { Sources } from './modules/sources.ts';
import { classNameOf, classRange } from './record/sites.ts';
import { TraceWriter } from './record/trace-writer.ts';
import { withoutRepeats } from './record/repeats.ts';
import type { Code, Fn } from './values.ts';
import { chainOf } from './walk/construct.ts';
import type { Walk } from './walk/walk.ts';

export interface PredictOptions {
  /** The files whose classes are checked. By default all of the project's. */
  files?: string[] | undefined;
  /** In place of what each file's settings say. */
  fields?: Fields | undefined;
  /** Constructs only these classes, and leaves out what happens while the modules load. */
  wants?: ((candidate: LoadedClass) => boolean) | undefined;
}

/** It keeps what it has parsed, so a second prediction reads only the files that have changed. */
export class Predictor {
  readonly #sources: Sources;
  #cycles: { revision: number; cycles: Cycles } | undefined;

  constructor(
    host: ProjectHost,
    readonly project: Project,
  ) {
    this.#sources = new Sources(host);
  }

  /** Gives a file a text in place of the host's, or with undefined, the host's again. */
  setText(path: string, text: string | undefined): void {
    this.#sources.setText(path, text);
  }

  /** The project's files that have been read so far. */
  get parsed(): Source[] {
    return this.#sources.parsed.filter(({ isTraced }) => isTraced);
  }

  predict({ files = this.project.files, fields, wants }: PredictOptions = {}): Trace {
    const sources = this.#sources;
    const { revision } = sources;
    if (this.#cycles?.revision !== revision)
      this.#cycles = { revision, cycles: new Cycles(sources, this.project) };
    const { cycles } = this.#cycles;
    const writer = new TraceWriter((node: ts.Node) => sources.of(node));
    const atTopLevels = new Map<Fn, Map<string, number>>();
    const onWalk = ({ log, imaginedAt }: Walk): void => {
      if (imaginedAt !== undefined) writer.write(withoutRepeats(log, new Map()));
      else if (!wants) writer.write(withoutRepeats(log, atTopLevels));
    };
    const loader = new Loader(sources, cycles, { files: new Set(files), fields, onWalk });

    const entries = this.project.entries.filter((entry) => files.includes(entry));
    for (const path of entries) loader.load(path);
    const modules = files.flatMap((path) => loader.load(path) ?? []);
    for (const module of modules) defineTheRest(loader, module);
    const loaded = constructAll(loader, modules, wants);
    for (const { source } of modules)
      if (source.text.includes('initrace-ignore')) writer.sites.file(source);

    const gaps = gapsOf(sources, files);
    const trace = { ...writer.trace(), loaded };
    if (fields) trace.run.fields = fields;
    if (gaps.length > 0) trace.run.gaps = gaps;
    if (writer.faults.some(({ time }) => time !== undefined)) addLoadOrder(trace, loader, writer);
    return trace;
  }
}

/** One broken tsconfig is one gap, however many files it has. */
function gapsOf({ errors }: Sources, files: string[]): string[] {
  const counts = new Map<string, number>();
  for (const reason of files.flatMap((path) => errors.get(path) ?? []))
    counts.set(reason, (counts.get(reason) ?? 0) + 1);
  return [...counts].map(
    ([reason, count]) =>
      `${reason.replace(/\.?$/, '.')} ${count > 1 ? `${count} files were` : 'The file was'} not checked.`,
  );
}

function constructAll(
  loader: Loader,
  modules: Module[],
  wants: PredictOptions['wants'],
): LoadedClass[] {
  const records = new Map<Code, LoadedClass>();
  const recordOf = (node: Code, source: Source): LoadedClass => ({
    name: classNameOf(node, source) ?? '(anonymous)',
    path: source.path,
    line: source.file.getLineAndCharacterOfPosition(classRange(node, source)[0]).line + 1,
  });
  for (const { source } of modules)
    for (const node of source.contents.classes) records.set(node, recordOf(node, source));
  for (const [node, record] of records) {
    const fn = loader.classes.get(node);
    if (!fn || isOnlyABase(node, fn) || (wants && !wants(record))) continue;
    try {
      for (const walk of imagine(loader, fn)) loader.options.onWalk(walk);
    } catch (error) {
      // The code nests more deeply than the stack allows, and the class is listed as unchecked.
      if (error instanceof RangeError) continue;
      throw error;
    }
    for (const { source } of chainOf(fn)) {
      const link = source && records.get(source.node);
      if (link) link.constructed = true;
    }
  }
  return [...records.values()];
}

function addLoadOrder(trace: Trace, { modules, cycles }: Loader, writer: TraceWriter): void {
  const faulty = trace.faults.map(({ site }) => trace.files[trace.sites[site]!.file]!.path);
  const inCycle = [...new Set(faulty.map((path) => cycles.cycleOf(path)))].flatMap(
    (cycle) => cycle?.files ?? [],
  );
  const names = new Set(
    trace.faults.flatMap(({ site }) => {
      const { name, member, imported } = trace.sites[site]!;
      return [name, member, imported];
    }),
  );
  const wanted = new Set([...faulty, ...inCycle]);
  const started = [...modules.values()]
    .filter((module): module is Module => !!module?.source.isTraced && module.start !== undefined)
    .sort((a, b) => a.start! - b.start!);
  const isWanted = ({ source }: Module): boolean =>
    wanted.has(source.path) || [...source.names.locals.keys()].some((name) => names.has(name));
  trace.loadOrders = [
    { modules: started.map((module) => writer.loadedModule(module, isWanted(module))) },
  ];
  trace.imports = started.flatMap(({ source: { path } }) =>
    [...new Set(cycles.edgesOf(path).now)].map((to) => ({ from: path, to })),
  );
}
