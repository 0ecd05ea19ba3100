/**
 * What instrumented code calls. A hook takes a site's index and returns its second argument, so it
 * can wrap a value, and a file that finds no recorder can put one function in place of them all.
 * The frequent ones try the tape first; whatever goes to the recorder plays the tape beforehand.
 */
import { append, isObject } from './builtins.ts';
import { buildOf } from './builds.ts';
import { caught, enterCall, exit, pause, unwindException } from './calls.ts';
import * as constructors from './constructors.ts';
import { announceNew } from './creation.ts';
import { define, setComputedKey } from './define.ts';
import { afterEscape, escape } from './escapes.ts';
import { noteCatch, noteThrow } from './exceptions.ts';
import { probe, probeMember, recordFault, settleProbes } from './faults.ts';
import * as fields from './fields.ts';
import { isOpen } from './frames.ts';
import * as members from './members.ts';
import { INHERITED, SET } from './peek.ts';
import { playTape } from './playback.ts';
import { SOME_FUNCTION } from './preview.ts';
import type { LiveSite, SiteTable } from './site.ts';
import { type Frame, state } from './state.ts';
import {
  BEGIN_SUPER,
  CREATING,
  hasRoom,
  NOWHERE,
  placeOf,
  SUPER_ARGUMENT,
  tape,
  type Cell,
} from './tape.ts';
import * as taping from './taping.ts';

/** What a function holds for its frame. False if it began outside any construction. */
export type Handle = Frame | Cell | false;

function frameOf(handle: Handle | true | undefined): Frame | undefined {
  playTape();
  const frame = !isObject(handle) ? undefined : handle.isCell ? handle.frame : handle;
  return frame && isOpen(frame) ? frame : undefined;
}

export class Hooks {
  readonly state = state;
  /** How many frames were open when the file's top level began. */
  loadDepth = 0;
  protected readonly firstId: number;
  readonly #table: SiteTable;
  readonly #sites: (LiveSite | undefined)[] = [];

  constructor(table: SiteTable) {
    this.#table = table;
    this.firstId = table.firstId;
    for (let index = 0; index < table.count; index++) append(this.#sites, undefined);
  }

  #site(index: number): LiveSite {
    return (this.#sites[index] ??= this.#table.at(index));
  }

  /** The site, for a hook that goes to the recorder. */
  #recorded(index: number): LiveSite {
    playTape();
    return this.#site(index);
  }

  enter(index: number, self?: unknown): Handle {
    return taping.tapeCall(this.#site(index), self) ?? enterCall(this.#recorded(index), self);
  }

  construct(
    index: number,
    _marker: string,
    target: unknown,
    args: IArguments,
    self: unknown,
  ): Handle {
    const ticket = taping.tapeConstruct(this.#site(index), target, args, self);
    if (ticket) return ticket;
    const frame = constructors.constructorFrame(this.#recorded(index).owner!, target, self);
    return constructors.enterConstructor(frame, args);
  }

  /** A function that may or may not be running as a constructor. */
  enterOrConstruct(
    index: number,
    _marker: string,
    target: unknown,
    args: IArguments | undefined,
    self: unknown,
  ): Handle {
    const site = this.#recorded(index);
    const frame = target
      ? constructors.constructorFrame(site.owner!, target, self)
      : constructors.enterAsBase(site, self);
    return frame ? constructors.enterConstructor(frame, args) : enterCall(site.next[0]!, self);
  }

  /** `result` is the handle itself if an exception is leaving the function. */
  exit<Value>(handle: Handle, result: Value): Value {
    if (tape.running && handle && taping.tapeLeave(handle as Cell, result)) return result;
    const frame = frameOf(handle);
    if (frame) exit(frame, result === handle ? frame : result);
    // No construction can outlast a function that began outside all of them.
    else if (!handle && state.on) unwindException(0);
    return result;
  }

  pause(handle: Handle): false {
    const frame = frameOf(handle);
    if (frame) pause(frame);
    return false;
  }

  throwing(_none: number, error: unknown): void {
    noteThrow(error);
  }

  /** `handle` is true at a file's top level, and undefined in a function that never has a frame. */
  caught(handle: Handle | true | undefined, error: unknown): void {
    const frame = frameOf(handle);
    if (frame) return caught(frame, error);
    if (typeof handle === 'boolean') unwindException(handle ? this.loadDepth : 0);
    else settleProbes();
    noteCatch(error);
  }

  beginDefault(index: number, _none: unknown, target: unknown, self: unknown): number {
    if (!taping.tapeBeginDefault(this.#site(index), target, self)) {
      constructors.beginDefault(this.#recorded(index), target, self);
    }
    return index;
  }

  endDefault<Value>(index: number, value: Value): Value {
    if (!taping.tapeEndDefault(this.#site(index), value))
      constructors.endDefault(this.#recorded(index), value);
    return value;
  }

  literalDefault<Value>(index: number, value: Value, target: unknown, self: unknown): Value {
    if (!taping.tapeLiteralDefault(this.#site(index), value, target, self)) {
      constructors.literalDefault(this.#recorded(index), value, target, self);
    }
    return value;
  }

  argument<Value>(index: number, value: Value): Value {
    if (!taping.tapePlain(SUPER_ARGUMENT, this.#site(index), value))
      constructors.superArgument(this.#recorded(index), value);
    return value;
  }

  beginSuper(index: number): void {
    if (!taping.tapePlain(BEGIN_SUPER, this.#site(index), undefined))
      constructors.beginSuper(this.#recorded(index));
  }

  endSuper<Value>(index: number, self: Value, handle: Handle): Value {
    const site = this.#site(index);
    if (tape.running && handle && taping.tapeEndSuper(site, self, handle as Cell)) return self;
    const frame = frameOf(handle);
    if (frame?.site.isConstructor) constructors.endSuper(site, self, frame);
    return self;
  }

  /** Runs just before a derived class's first bare field. */
  beforeFields(index: number, _none: undefined, self: unknown): void {
    fields.beforeBareField(this.#recorded(index), self);
  }

  beginField(index: number, _none: unknown, self: unknown): number {
    if (!taping.tapeBeginField(this.#site(index), self))
      fields.beginFieldAt(this.#recorded(index), self);
    return index;
  }

  endField<Value>(index: number, value: Value): Value {
    if (!taping.tapeEndField(this.#site(index), value))
      fields.endField(this.#recorded(index), value);
    return value;
  }

  literalField<Value>(index: number, value: Value, self: unknown): Value {
    return this.endField(this.beginField(index, 0, self), value);
  }

  /** A field that a compiler has already turned into a call. */
  loweredField<Value>(index: number, value: Value, self: unknown): Value {
    const site = this.#recorded(index);
    const build = buildOf(self);
    if (build) define(build, site, value, false, true);
    return value;
  }

  fieldKey<Value>(index: number, key: Value): Value {
    setComputedKey(this.#site(index), key);
    return key;
  }

  staticBlock(index: number): Handle {
    return fields.beginStaticBlock(this.#recorded(index)) ?? false;
  }

  read<Value>(index: number, root: Value, first?: unknown, second?: unknown): Value {
    if (!state.on) return root;
    const site = this.#site(index);
    taping.tapeRead(site, members.receiverOf(site, root, first, second), first, second);
    return root;
  }

  readKey<Value>(index: number, key: Value, root: unknown): Value {
    this.read(index, root, key);
    return key;
  }

  readResult(index: number): void {
    const site = this.#recorded(index);
    if (state.on) members.expectResult(site.next, site.hints.after);
  }

  readPassed(index: number): void {
    members.readPassed(this.#recorded(index));
  }

  /** An import that may be a const enum, of which nothing is left to evaluate. */
  readImport(index: number, evaluate: () => unknown, first?: unknown, second?: unknown): void {
    const site = this.#site(index);
    const value = state.on ? members.evaluateImport(site, evaluate) : undefined;
    taping.tapeRead(site.kind === 'read' ? site : site.next[0]!, value, first, second);
  }

  watches(_none: number, value: unknown): boolean {
    return tape.running ? placeOf(value) !== NOWHERE : buildOf(value) !== undefined;
  }

  readPrivate(index: number, receiver: object, has: boolean, value?: unknown): void {
    const site = this.#site(index);
    const { method } = site.hints;
    if (has && site.facts.usage === 'assign') return;
    if (hasRoom() && has && (method || value !== undefined)) {
      const shown = method ? SOME_FUNCTION : value;
      return taping.tapeFoundMember(
        site,
        placeOf(receiver),
        site.key!,
        method ? INHERITED : SET,
        shown,
      );
    }
    members.readPrivate(this.#recorded(index), receiver, has, value);
  }

  wrote<Value>(
    index: number,
    value: Value,
    root: unknown,
    first?: unknown,
    second?: unknown,
  ): Value {
    const site = this.#site(index);
    taping.tapeWrite(site, members.receiverOf(site, root, first, second), value, first, second);
    if (site.escapes && isObject(value)) this.escape(index, value, root);
    return value;
  }

  /** A function is written unseen, since passing it through a hook would change its name in stack traces. */
  wroteFunction(index: number, root: unknown, first?: unknown, second?: unknown): void {
    this.wrote(index, SOME_FUNCTION, root, first, second);
  }

  /** For `x++` and destructuring, whose result is not the value written. */
  changed<Value>(
    index: number,
    result: Value,
    root: unknown,
    first?: unknown,
    second?: unknown,
  ): Value {
    const site = this.#site(index);
    const receiver = members.receiverOf(site, root, first, second);
    if (state.on && this.watches(0, receiver))
      this.wrote(index, members.currentValue(site, receiver, first, second), root, first, second);
    return result;
  }

  escape<Value>(index: number, value: Value, root?: unknown, holder?: unknown): Value {
    if (state.on && !taping.tapeEscape(this.#site(index), value, root, holder))
      escape(this.#recorded(index), value, root, holder);
    return value;
  }

  /** On a tape there is no step yet that what the call stored could bear on. */
  returned<Value>(index: number, result: Value, passed: unknown): Value {
    if (state.build) afterEscape(this.#site(index), passed);
    return result;
  }

  probe(index: number): LiveSite {
    return probe(this.#site(index));
  }

  probeMember(index: number, module: unknown): void {
    probeMember(this.#site(index), module);
  }

  base<Value>(index: number, value: Value): Value {
    if (value === undefined) recordFault(this.#site(index), 'undefined');
    return value;
  }

  creating(index: number): LiveSite {
    const site = this.#site(index);
    if (!taping.tapePlain(CREATING, site, undefined)) announceNew(this.#recorded(index));
    return site.probes ? probe(site) : site;
  }
}
