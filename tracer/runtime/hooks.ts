/**
 * What instrumented code calls. A hook takes a site's index and returns its second argument, so it
 * can wrap a value, and a file that finds no recorder can put one function in place of them all.
 */
import { isObject } from './builtins.ts';
import { buildOf } from './builds.ts';
import { caught, enterCall, exit, pause, unwindException } from './calls.ts';
import {
  beginSuper,
  constructorFrame,
  endSuper,
  enterAsBase,
  enterConstructor,
} from './constructors.ts';
import { announceNew } from './creation.ts';
import { define } from './define.ts';
import { afterEscape, escape } from './escapes.ts';
import { noteCatch, noteThrow } from './exceptions.ts';
import { probe, recordFault, settleProbes } from './faults.ts';
import { beginField, defineSilentFields, derivedFrame, endField, staticsFrame } from './fields.ts';
import { isOpen, openSpan, popFrame, returnToSite } from './frames.ts';
import { ARGUMENT, DEFAULT, ESCAPE, record } from './log.ts';
import {
  expectResult,
  follow,
  NO_KEY,
  readImport,
  readPrivate,
  receiverOf,
  write,
  writeOfUnknownValue,
} from './members.ts';
import { peek, toKey, UNDEFINED } from './peek.ts';
import { SOME_FUNCTION } from './preview.ts';
import { isProxy } from './proxies.ts';
import type { LiveSite, SiteTable } from './site.ts';
import { type Frame, state } from './state.ts';

function fieldFrame(site: LiveSite, self: unknown): Frame | undefined {
  const classSite = site.owner!;
  if (site.facts.static) return staticsFrame(site);
  if (classSite.derived) return derivedFrame(site, self);
  return constructorFrame(classSite, undefined, self);
}

export class Hooks {
  readonly state = state;
  /** How many frames were open when the file's top level began. */
  loadDepth = 0;
  readonly #table: SiteTable;
  readonly #sites: (LiveSite | undefined)[];

  constructor(table: SiteTable, siteCount: number) {
    this.#table = table;
    this.#sites = [];
    for (let index = 0; index < siteCount; index++) this.#sites[index] = undefined;
  }

  #site(index: number): LiveSite {
    return (this.#sites[index] ??= this.#table.at(index));
  }

  enter(index: number, self?: unknown): Frame {
    return enterCall(this.#site(index), self);
  }

  construct(
    index: number,
    _none: unknown,
    target: unknown,
    args: IArguments,
    self: unknown,
  ): Frame {
    return enterConstructor(constructorFrame(this.#site(index).owner!, target, self), args);
  }

  /** A function that may or may not be running as a constructor. */
  enterOrConstruct(
    index: number,
    _none: unknown,
    target: unknown,
    args: IArguments | undefined,
    self: unknown,
  ): Frame {
    const site = this.#site(index);
    const frame = target ? constructorFrame(site.owner!, target, self) : enterAsBase(site, self);
    return frame ? enterConstructor(frame, args) : enterCall(site.next[0]!, self);
  }

  /** Without a frame, the function began outside any construction, so none can outlast it. */
  exit<Value>(frame: Frame | false, result: Value): Value {
    if (frame) exit(frame, result);
    else if (state.on) unwindException(0);
    return result;
  }

  pause(frame: Frame): false {
    pause(frame);
    return false;
  }

  throwing(_none: number, error: unknown): void {
    noteThrow(error);
  }

  /** `frame` is true at a file's top level, and undefined in a function that never has one. */
  caught(frame: Frame | boolean | undefined, error: unknown): void {
    if (isObject(frame) && isOpen(frame)) return caught(frame, error);
    if (typeof frame === 'boolean') unwindException(frame ? this.loadDepth : 0);
    else settleProbes();
    noteCatch(error);
  }

  beginDefault(index: number, _none: unknown, target: unknown, self: unknown): number {
    const site = this.#site(index);
    openSpan(site, constructorFrame(site.owner!, target, self).build);
    return index;
  }

  endDefault<Value>(index: number, value: Value): Value {
    if (returnToSite(this.#site(index))) popFrame(0, value);
    return value;
  }

  literalDefault<Value>(index: number, value: Value, target: unknown, self: unknown): Value {
    const site = this.#site(index);
    record(DEFAULT, 0, site, constructorFrame(site.owner!, target, self).build, undefined, value);
    return value;
  }

  argument<Value>(index: number, value: Value): Value {
    const site = this.#site(index);
    if (state.build) record(ARGUMENT, 0, site, state.build, undefined, value);
    if (site.next.length > 0) beginSuper(site.next[0]!);
    return value;
  }

  beginSuper(index: number): void {
    beginSuper(this.#site(index));
  }

  endSuper<Value>(index: number, self: Value, frame: Frame | false): Value {
    if (frame && isOpen(frame) && frame.site.kind === 'constructor') {
      endSuper(this.#site(index), self, frame);
    }
    return self;
  }

  /** Runs just before a derived class's first bare field. */
  beforeFields(index: number, _none: undefined, self: unknown): void {
    const site = this.#site(index);
    const frame = derivedFrame(site, self);
    const { fields } = site.owner!;
    if (frame) defineSilentFields(frame, fields, site.order);
  }

  beginField(index: number, _none: unknown, self: unknown): number {
    const site = this.#site(index);
    const frame = fieldFrame(site, self);
    if (frame) beginField(frame, site);
    return index;
  }

  endField<Value>(index: number, value: Value): Value {
    endField(this.#site(index), value);
    return value;
  }

  literalField<Value>(index: number, value: Value, self: unknown): Value {
    return this.endField(this.beginField(index, 0, self), value);
  }

  /** A field that a compiler has already turned into a call. */
  loweredField<Value>(index: number, value: Value, self: unknown): Value {
    const build = buildOf(self);
    if (build) define(build, this.#site(index), value, false, true);
    return value;
  }

  fieldKey<Value>(index: number, key: Value): Value {
    const site = this.#site(index);
    const known = toKey(key);
    // Classes from one factory share the site, so differing keys cannot be told apart.
    site.key = site.seen === null || site.seen === known ? known : undefined;
    site.seen = site.key;
    return key;
  }

  staticBlock(index: number): Frame | false {
    const site = this.#site(index);
    const frame = staticsFrame(site);
    return frame ? beginField(frame, site) : false;
  }

  read<Value>(index: number, root: Value, first?: unknown, second?: unknown): Value {
    if (state.on) {
      const site = this.#site(index);
      follow(site, receiverOf(site, root, first, second), first, second);
    }
    return root;
  }

  readKey<Value>(index: number, key: Value, root: unknown): Value {
    this.read(index, root, key);
    return key;
  }

  readResult(index: number): void {
    const site = this.#site(index);
    if (state.on) expectResult(site.next, site.hints.after);
  }

  /** An arrow has no `arguments`; its destructured parameter is the object only if that was just passed. */
  readPassed(index: number): void {
    const site = this.#site(index);
    for (let at = state.logLength - 1; at >= 0 && at >= state.logLength - 8; at--) {
      const { op, site: passed, subject } = state.log[at]!;
      if (op !== ESCAPE) continue;
      const matches =
        passed!.key === site.hints.after && passed!.hints.position === site.hints.position;
      if (matches) follow(site, subject!.proxy ?? subject!.object, NO_KEY, NO_KEY);
      return;
    }
  }

  watches(_none: number, value: unknown): boolean {
    return buildOf(value) !== undefined;
  }

  readPrivate(index: number, receiver: object, has: boolean, value?: unknown): void {
    if (buildOf(receiver)) readPrivate(this.#site(index), receiver, has, value);
  }

  wrote<Value>(
    index: number,
    value: Value,
    root: unknown,
    first?: unknown,
    second?: unknown,
  ): Value {
    if (!state.on) return value;
    const site = this.#site(index);
    write(site, receiverOf(site, root, first, second), value, first, second);
    if (site.escapes) escape(site, value, root, undefined);
    return value;
  }

  /** A function is written unseen, since passing it through a hook would change its name in stack traces. */
  wroteFunction(index: number, root: unknown, first?: unknown, second?: unknown): void {
    this.wrote(index, SOME_FUNCTION, root, first, second);
  }

  changed<Value>(
    index: number,
    result: Value,
    root: unknown,
    first?: unknown,
    second?: unknown,
  ): Value {
    const site = this.#site(index);
    if (state.on) writeOfUnknownValue(site, receiverOf(site, root, first, second), first, second);
    return result;
  }

  escape<Value>(index: number, value: Value, root?: unknown, holder?: unknown): Value {
    if (state.on) escape(this.#site(index), value, root, holder);
    return value;
  }

  returned<Value>(index: number, result: Value, passed: unknown): Value {
    if (state.on) afterEscape(this.#site(index), passed);
    return result;
  }

  probe(index: number): LiveSite {
    return probe(this.#site(index));
  }

  /** An import that may be a const enum, of which nothing is left to evaluate. */
  readImport(index: number, evaluate: () => unknown, first?: unknown, second?: unknown): void {
    if (state.on) readImport(this.#site(index), evaluate, first, second);
  }

  /** A class taken from a module object, as in compiled CommonJS. */
  probeMember(index: number, module: unknown): void {
    const site = this.#site(index);
    const missing =
      isObject(module) && !isProxy(module) && peek(module, site.key!, false) <= UNDEFINED;
    if (missing) recordFault(site, 'undefined');
  }

  base<Value>(index: number, value: Value): Value {
    if (value === undefined) recordFault(this.#site(index), 'undefined');
    return value;
  }

  creating(index: number): LiveSite {
    const site = this.#site(index);
    announceNew(site);
    return site.probes ? probe(site) : site;
  }
}
