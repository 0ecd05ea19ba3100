/** Turns the logs of walks into a trace. */
import * as ts from 'typescript';
import { topLevelDeclarations } from '../../syntax/sites/name.ts';
import {
  type ChainLink,
  type Construction,
  type Fault,
  type LoadedModule,
  type NamedLine,
  type Step,
  type Trace,
  TRACE_VERSION,
  type TracedClass,
} from '../../trace/format.ts';
import type { Module } from '../modules/loader.ts';
import type { Source } from '../modules/source.ts';
import { Fn, isPrimitive, Obj } from '../values.ts';
import { isTracedClass } from '../walk/construct.ts';
import { EarlierReads } from './later.ts';
import type { Building, Entry } from './log.ts';
import { addFacts, positionIn, Sites } from './sites.ts';

export class TraceWriter {
  readonly classes: TracedClass[] = [];
  readonly constructions: Construction[] = [];
  readonly faults: Fault[] = [];
  readonly sites: Sites;
  readonly #classIndices = new Map<string, number>();
  readonly #faultIndices = new Map<number, number>();

  constructor(readonly sourceOf: (node: ts.Node) => Source) {
    this.sites = new Sites(sourceOf);
  }

  #linkOf(fn: Fn): ChainLink {
    if (!isTracedClass(fn))
      return addFacts({ name: fn.name || '(anonymous)' }, { builtin: fn.isBuiltin });
    const site = this.sites.index('class', fn.source!.node);
    const prototype = fn.own('prototype');
    const defaults = [
      ...(!fn.instances && prototype instanceof Obj ? prototype.slots : []),
    ].flatMap(([key, { value }]) =>
      typeof key === 'string' &&
      (isPrimitive(value) || (value instanceof Obj && !(value instanceof Fn)))
        ? key
        : [],
    );
    const name = this.sites.sites[site]!.name ?? '(anonymous)';
    return { name, site, ...(defaults.length > 0 && { defaults }) };
  }

  #classIndex({ chain: links }: Building): number {
    const chain = links.map((fn) => this.#linkOf(fn));
    const key = JSON.stringify(chain);
    if (!this.#classIndices.has(key))
      this.#classIndices.set(key, this.classes.push({ name: chain.at(-1)!.name, chain }) - 1);
    return this.#classIndices.get(key)!;
  }

  #faultIndex({ kind, node, facts, calls }: Entry): number {
    const site = this.sites.index(kind!, node!);
    if (!this.#faultIndices.has(site)) {
      const callers = calls!.flatMap((each) =>
        this.sourceOf(each).isTraced ? { site: this.sites.functionIndex(each) } : [],
      );
      const fault = { site, count: 1, calls: callers } as Fault;
      addFacts(fault, { ...facts, loadOrder: kind === 'class-use' ? 0 : undefined });
      this.#faultIndices.set(site, this.faults.push(fault) - 1);
    }
    return this.#faultIndices.get(site)!;
  }

  #stepOf(entry: Entry, object: number | undefined): Step {
    const { op, kind, node, subject } = entry;
    const { how, ...facts } = entry.facts;
    if (op === 'read' && (facts.value === undefined || facts.null))
      for (const link of subject!.chain)
        if (isTracedClass(link)) this.sites.listWrites(link.source!.node, facts.member as string);
    const site = kind && this.sites.index(kind, node!, how as string | undefined);
    return addFacts(addFacts({ op }, { site, object }), facts) as Step;
  }

  write(log: Entry[]): void {
    const indices = new Map<Building | undefined, number>();
    const open: Construction[] = [];
    const reads = new EarlierReads();
    for (const entry of log) {
      const { op, subject, facts, isAssumed } = entry;
      const current = open.at(-1);
      const add = (step: Step): void => {
        if (current && isAssumed && op !== 'exit')
          (current.assumed ??= []).push(current.steps.length);
        current?.steps.push(step);
      };
      if (op === 'begin') {
        const { isStatic, node, parent, unfollowed } = subject!;
        const record = {
          kind: isStatic ? 'static' : 'instance',
          class: this.#classIndex(subject!),
          count: 1,
        } as Construction;
        const site = node && this.sites.index('new', node);
        addFacts(record, {
          parent: indices.get(parent),
          site,
          predicted: true,
          unfollowed,
          steps: [],
        });
        indices.set(subject, this.constructions.push(record) - 1);
        add({ op: 'construct', construction: indices.get(subject)! });
        open.push(record);
      } else if (op === 'end') addFacts(open.pop()!, facts);
      else if (op === 'fault') {
        if (!isAssumed) add({ op, fault: this.#faultIndex(entry) });
      }
      // A module that is loaded in the middle of a construction has a log of its own.
      else if (current && (!subject || indices.has(subject))) {
        const step = this.#stepOf(entry, indices.get(subject));
        if (step.op === 'read') reads.add(entry, step, this.sites.sites[step.site]!);
        else if (step.op === 'write' || step.op === 'define') reads.compare(entry, step);
        add(step);
      }
    }
  }

  trace(): Trace {
    const { classes, constructions, faults } = this;
    const { files, sites } = this.sites;
    const run = { title: 'check', values: 'preview', predicted: true } as const;
    return {
      version: TRACE_VERSION,
      run,
      files,
      sites,
      classes,
      constructions,
      faults,
      imports: [],
      caps: [],
    };
  }

  /** Only the modules that may explain a fault come with their imports, their names and their text. */
  loadedModule({ source, start, end }: Module, isWanted: boolean): LoadedModule {
    const module = addFacts(
      { path: source.path, start: start!, imports: [], declares: [] },
      { end },
    );
    if (!isWanted) return module;
    const { lineStarts } = this.sites.file(source);
    const named = (name: string, node: ts.Node): NamedLine => {
      const [line, column] = positionIn(lineStarts, node.getStart(source.file));
      return { name, line, column };
    };
    return {
      ...module,
      imports: source.bindings.imports.map((specifier) => named(specifier.text, specifier)),
      declares: topLevelDeclarations(source.bindings).map(([name, kind, at]) => ({
        ...named(name, at),
        kind,
      })),
    };
  }
}
