/** The story of an early use of a class or a variable. Its lanes are files, in the order in which loading reached them. */
import { isFilledLater } from '../analysis/faults.ts';
import type { Finding, Location } from '../analysis/finding.ts';
import { ImportGraph } from '../analysis/import-cycle.ts';
import { locationOf } from '../analysis/lookup.ts';
import type { Caller, Fault, LoadedModule, Trace } from '../trace/format.ts';
import { linesOf } from '../trace/source-text.ts';
import { addThrow, openCalls, ownerOf, unwindToCatch } from './callers.ts';
import { Draft } from './draft.ts';
import { loadEvents, modulesAround } from './load-events.ts';
import { shortPathsOf } from './short-paths.ts';
import { emptyStory, type Lifeline, type Span, type Story, type StoryStep } from './story.ts';
import { capitalized, code, listOf, plural } from './words.ts';

const NAMED_FILES = 3;

/** A file whose loading has begun and not ended. Its open span is its top level, or its import of the next. */
interface OpenFile {
  file: string;
  /** The depth of the draft outside its span. */
  depth: number;
}

class ModuleBuilder {
  readonly story: Story;
  readonly #draft: Draft;
  readonly #open: OpenFile[] = [];
  readonly #lifeline: Lifeline | undefined;
  /** The declaration of what is used. */
  readonly definition: Location | undefined;
  /** The step of the import that closes the cycle. */
  #closingStep: number | undefined;
  useStep: number | undefined;
  definitionStep: number | undefined;

  constructor(
    readonly trace: Trace,
    readonly finding: Finding,
    readonly fault: Fault | undefined,
    readonly graph: ImportGraph,
    readonly modules: LoadedModule[],
  ) {
    const { className, count, subject, related, cycle } = finding;
    this.story = { ...emptyStory(), kind: 'module', className, count };
    this.#draft = new Draft(this.story.steps, this.story.spans);
    const isFilled = !!fault && isFilledLater(fault);
    this.definition =
      subject && !isFilled ? related.find(({ at }) => at !== cycle?.closedBy)?.at : undefined;
    if (subject !== undefined) this.#lifeline = { name: subject, changes: [], reads: [] };
    if (this.#lifeline) this.story.lifelines.push(this.#lifeline);
    if (fault?.found === 'null')
      this.#lifeline?.changes.push({ step: 0, state: 'set', value: 'null' });
    else if (fault?.variable !== undefined)
      this.#lifeline?.changes.push({ step: 0, state: 'unset' });
  }

  #laneOf(name: string, kind: 'file' | 'outside' = 'file'): number {
    const { lanes } = this.story;
    const known = lanes.findIndex((lane) => lane.name === name);
    return known >= 0 ? known : lanes.push({ name, kind }) - 1;
  }

  #begin(
    kind: Span['kind'],
    file: string,
    label: string,
    first: Omit<StoryStep, 'kind' | 'label'>,
  ): Span {
    const details = { kind, label, lane: this.#laneOf(file), at: first.at, virtual: false };
    this.#draft.open(details, { actor: code(file) }, { kind: 'enter', label, ...first });
    return this.#draft.innermost!.span;
  }

  #closeTo(depth: number, threw = false): void {
    while (this.#draft.depth > depth) this.#draft.close(threw);
  }

  /** How `file` names `target`, and where. */
  #importOf(file: string, target: string): { label: string; at?: Location } {
    const imports = this.modules.find(({ path }) => path === file)?.imports;
    const found = imports?.find(({ name }) => this.graph.resolve(file, name) === target);
    const source = this.trace.files.find(({ path }) => path === file);
    const text = source && found && linesOf(source)[found.line - 1]?.slice(0, found.column);
    const verb = /\brequire\s*\(\s*.$/.test(text ?? '') ? 'require' : 'import';
    const label = `${verb} ${shortPathsOf(this.trace)(target)}`;
    if (!found) return { label };
    const { line, column, name } = found;
    return {
      label,
      at: { file, line, column, endLine: line, endColumn: column + name.length + 2 },
    };
  }

  /** Adds the import that closes the cycle, if it stands in `file` above `line`. */
  #addClosingImport(file: string, line = Infinity): void {
    const { cycle, related } = this.finding;
    if (!cycle || this.#closingStep !== undefined || cycle.files.at(-2) !== file) return;
    if (line < (cycle.closedBy?.line ?? Infinity)) return;
    this.#closingStep = this.story.steps.length;
    const first = cycle.files[0]!;
    const span = this.#begin('import', file, this.#importOf(file, first).label, {
      sentence: `${code(file)} imports ${code(first)}, which is still loading, and goes on without waiting for it.`,
      at: cycle.closedBy,
      remark:
        related.find(({ at }) => at && at === cycle.closedBy)?.label ?? 'This closes the cycle',
    });
    span.leadsBackTo = this.#laneOf(first);
    this.#draft.close();
  }

  #push(file: string): void {
    const importer = this.#open.at(-1);
    if (importer) {
      this.#closeTo(importer.depth);
      const { label, at } = this.#importOf(importer.file, file);
      this.#addClosingImport(importer.file, at?.line ?? 0);
      const sentence = `${code(importer.file)} imports ${code(file)}, and waits until that has run.`;
      this.#begin('import', importer.file, label, { sentence, at });
    }
    this.#laneOf(file);
    this.#open.push({ file, depth: this.#draft.depth });
  }

  /** Makes the innermost file's top level the open span. */
  #runTopLevel(): void {
    const open = this.#open.at(-1)!;
    if (this.#draft.depth === open.depth + 1 && this.#draft.innermost!.span.kind === 'module')
      return;
    this.#closeTo(open.depth);
    this.#addClosingImport(open.file);
    const lane = this.#laneOf(open.file);
    const again = this.story.spans.some((span) => span.kind === 'module' && span.lane === lane);
    const sentence = `${code(open.file)} ${again ? 'goes on' : 'runs'}.`;
    this.#begin('module', open.file, 'top level', { sentence });
  }

  start(file: string, waiting: string[]): void {
    const path = [...waiting, file];
    while (this.#open.some((open, level) => open.file !== path[level]))
      this.#closeTo(this.#open.pop()!.depth);
    for (const next of path.slice(this.#open.length)) this.#push(next);
  }

  end(file: string): void {
    const level = this.#open.findIndex((open) => open.file === file);
    if (level < 0) return;
    this.#open.length = level + 1;
    this.#runTopLevel();
    if (file === this.definition?.file) this.#define();
    this.#closeTo(this.#open.pop()!.depth);
  }

  #define(): void {
    const { name, changes } = this.#lifeline!;
    this.definitionStep = this.story.steps.length;
    this.#lifeline!.lane = this.#laneOf(this.definition!.file);
    if (this.useStep !== undefined)
      changes.push({ step: this.definitionStep, state: 'set', value: 'defined' });
    else {
      // `const A = require('./a')` in a cycle keeps what it got, whatever a.js exports afterwards.
      const step = this.#closingStep ?? 0;
      const isEmpty = this.fault?.found === 'empty';
      changes.push(isEmpty ? { step, state: 'set', value: '{}' } : { step, state: 'unset' });
      this.#lifeline!.missed = this.definitionStep;
    }
    const sentence = `${code(this.definition!.file)} defines ${code(name)}.`;
    this.#draft.add({
      kind: 'define',
      label: `define ${name}`,
      sentence,
      at: this.definition,
      lifeline: 0,
    });
  }

  others(files: string[]): void {
    const importer = this.#open.at(-1);
    if (importer && this.#draft.depth === importer.depth)
      this.#begin('import', importer.file, 'imports', {
        sentence: `${code(importer.file)} loads what it needs.`,
      });
    const rest =
      files.length > NAMED_FILES ? [plural(files.length - NAMED_FILES, 'more', 'more')] : [];
    const label = plural(files.length, 'file');
    const sentence = `Other files run: ${listOf([...files.slice(0, NAMED_FILES).map(code), ...rest])}.`;
    const lane = this.#laneOf('other files', 'outside');
    this.#draft.open(
      { kind: 'module', label, lane, virtual: false },
      { actor: label },
      { kind: 'enter', label, sentence },
    );
    this.#draft.close();
  }

  /** Opens the functions that were running. Returns the depth outside them. */
  #enter(calls: Caller[], isSameTurn: boolean): number {
    const { story, trace } = this;
    const label = story.breaks.length === 0 ? 'loaded' : 'later turn';
    if (this.#open.length > 0) this.#runTopLevel();
    else if (!isSameTurn) story.breaks.push({ step: story.steps.length, label });
    const depth = this.#draft.depth;
    openCalls(this.#draft, trace, calls, ({ file }) => ({
      lane: this.#laneOf(trace.files[file]!.path),
      isOwn: false,
    }));
    return depth;
  }

  /** The first value of a variable that started with nothing. */
  write(): void {
    const { site, value, calls, sameTurn } = this.fault!.write!;
    const { name, changes } = this.#lifeline!;
    const within = this.trace.sites[site ?? -1]?.within;
    const callers = calls.length > 0 || within === undefined ? calls : [{ site: within }];
    const depth = this.#enter(callers, !!sameTurn);
    const at = site === undefined ? undefined : locationOf(this.trace, site);
    if (!at) {
      const [label, lane] = ['not traced', this.#laneOf('other code', 'outside')];
      const sentence = 'Code that is not traced runs.';
      this.#draft.open(
        { kind: 'untraced', label, lane, virtual: false },
        { actor: 'code that is not traced' },
        { kind: 'enter', label, sentence },
      );
    } else if (this.#draft.depth === 0)
      this.#begin('module', at.file, 'top level', { sentence: `${code(at.file)} goes on.` });
    const isShown = this.fault!.name === undefined && value !== '…';
    this.definitionStep = this.story.steps.length;
    // A copy stays as it was.
    if (this.useStep === undefined) this.#lifeline!.missed = this.definitionStep;
    else changes.push({ step: this.definitionStep, state: 'set', value: isShown ? value : 'set' });
    this.#draft.add({
      kind: 'write',
      label: isShown ? `${name} = ${value}` : `set ${name}`,
      sentence: `${capitalized(this.#draft.innermost!.actor)} sets ${code(name)}.`,
      at,
      lifeline: 0,
    });
    this.#closeTo(depth);
  }

  use(): void {
    const { finding, fault, story, trace } = this;
    const depth = this.#enter(fault?.calls ?? [], false);
    const { file } = finding.at;
    if (this.#draft.innermost?.span.lane !== this.#laneOf(file)) {
      const site = trace.sites[fault?.site ?? -1];
      const owner = site && ownerOf(trace, site);
      const sentence = `Code of ${code(owner ?? file)} is called.`;
      this.#begin('call', file, owner ? `code of ${owner}` : 'a function', {
        sentence,
        at: finding.at,
      });
    }
    this.useStep = story.steps.length;
    this.#lifeline?.reads.push({ step: this.useStep });
    const name = finding.subject ?? 'this';
    this.#draft.add({
      kind: 'fault',
      label: `${name} too early`,
      sentence: finding.message,
      at: finding.at,
      lifeline: this.#lifeline && 0,
    });
    const throws = finding.labels.thrown !== undefined;
    if (throws) {
      addThrow(this.#draft, finding);
      story.outcome = 'threw';
    }
    this.#closeTo(depth, throws && !unwindToCatch(this.#draft, fault?.calls ?? [], depth));
  }

  /** Closes what is still open, and adds the definition if it never ran. */
  finish(): void {
    const { story, definition } = this;
    const hasFailed = (file: string): boolean =>
      this.modules.find(({ path }) => path === file)?.end === undefined;
    for (const { file, depth } of this.#open.splice(0).reverse())
      this.#closeTo(depth, story.outcome === 'threw' && hasFailed(file));
    this.#closeTo(0);
    // The trace has no text of an ES module that never started, so only its name is known.
    const from = this.trace.sites[this.fault?.site ?? -1]?.from;
    const source = from && this.finding.cycle && this.graph.resolve(this.finding.at.file, from);
    const assignment = this.fault?.assignments?.[0];
    const at = assignment === undefined ? definition : locationOf(this.trace, assignment);
    const file = at?.file ?? (source && hasFailed(source) ? source : undefined);
    if (!file || !this.#lifeline || this.definitionStep !== undefined) return;
    const { name } = this.#lifeline;
    const step = (this.definitionStep = this.#lifeline.missed = story.steps.length);
    story.breaks.push({ step, label: 'not reached' });
    const verb = definition ? 'define' : at ? 'set' : 'export';
    const label = `${verb} ${name}`;
    const sentence = `${code(file)} would ${verb} ${code(name)} here, but ${verb === 'set' ? 'the program' : 'loading'} never gets that far.`;
    this.#draft.open(
      { kind: 'missed', label, lane: this.#laneOf(file), at, virtual: false },
      { actor: code(file) },
      { kind: 'missed', label: `would ${label}`, sentence, at, lifeline: 0 },
    );
    this.#draft.close();
  }
}

/** A step with no line of its own stands at the top of its file, so that no other file shows for it. */
function placeInFiles({ steps, spans, lanes }: Story): void {
  for (const step of steps) {
    const span = spans[step.span ?? -1];
    const lane = [span, spans[span?.parent ?? -1]]
      .map((each) => lanes[each?.lane ?? -1])
      .find((each) => each?.kind === 'file');
    if (lane) step.at ??= { file: lane.name, line: 1, column: 1, endLine: 1, endColumn: 1 };
  }
}

export function moduleStory(trace: Trace, finding: Finding, index: number): Story {
  const fault = trace.faults[finding.fault ?? -1];
  const graph = new ImportGraph(trace);
  const loading = modulesAround(trace, finding, fault);
  const builder = new ModuleBuilder(trace, finding, fault, graph, loading.modules);
  const events = loadEvents(graph, finding, loading, builder.definition?.file, fault?.writeTime);
  events.forEach((event) => {
    switch (event.type) {
      case 'start':
        return builder.start(event.file, event.waiting);
      case 'end':
        return builder.end(event.file);
      case 'others':
        return builder.others(event.files);
      case 'use':
        return builder.use();
      case 'write':
        return builder.write();
    }
  });
  builder.finish();
  const { story, useStep: step = 0, definitionStep: otherStep } = builder;
  placeInFiles(story);
  const lifeline = story.lifelines.length > 0 ? 0 : undefined;
  const entry = story.lanes.find(({ kind }) => kind === 'file')?.name ?? finding.at.file;
  return {
    ...story,
    title: `loading ${entry}`,
    marks: [{ finding: index, step, otherStep, lifeline }],
  };
}
