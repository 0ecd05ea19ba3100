/**
 * What instrumented code calls. A hook takes a site's index, and one that is shown a value takes that
 * second and gives it back.
 */
import { append, forEach, getPrototypeOf, isObject, some } from './builtins.ts';
import { scheduleEndOfTurn } from './host.ts';
import { hasValue, isUnset, peek, peeked, peekPrivate } from './inspect/peek.ts';
import { SOME_FUNCTION, UNSEEN } from './inspect/preview.ts';
import { secrets } from './inspect/privacy.ts';
import { isProxy } from './inspect/proxies.ts';
import { CLEARS_PER_SITE } from './limits.ts';
import type { PrivateReader } from './protocol.ts';
import { enterCall, exit, pause, unwindToCatch } from './record/calls.ts';
import * as constructors from './record/constructors.ts';
import { announceNew } from './record/creation.ts';
import { setComputedKey } from './record/define.ts';
import { afterEscape, escape } from './record/escapes.ts';
import { noteCatch, noteThrow } from './record/exceptions.ts';
import * as fields from './record/fields.ts';
import { unwindTo } from './record/frames.ts';
import { expectResult, follow, keyOf, readPassed, recordScan } from './record/reads.ts';
import {
  constructionOf,
  Flag,
  type Frame,
  nextFrame,
  Stage,
  state,
  switches,
  topFrame,
} from './record/state.ts';
import { recordWrite } from './record/writes.ts';
import type { LiveSite, SiteTable } from './sites.ts';
import { noticeBaseless } from './watch/baseless.ts';
import { mayBeCaller, noteCaller, numberCall, stopCollecting } from './watch/callers.ts';
import { checkEnvironment, noticeEnvironmentRead } from './watch/environment.ts';
import {
  addPassed,
  lookInto,
  lookIntoPassed,
  lookIntoPending,
  type Passed,
} from './watch/failed-reads.ts';
import { evaluate, noticeUnhookedUse, recordFault } from './watch/faults.ts';
import { noticeBareFields } from './watch/late-uses.ts';
import { noticeClearing, noticeLateWrite } from './watch/late-writes.ts';
import { endModule, type ModuleRun, startModule } from './watch/modules.ts';
import { startRecording } from './watch/start-recording.ts';
import * as variables from './watch/variables.ts';
import * as watched from './watch/watched.ts';

/**
 * What a function holds for its frame. Above 0: it began in a construction, and this is the count of
 * frames. Below 0: it began while callers were collected. False: it began with the switches off.
 * Null: it has come back from an `await`. 0: it has no frame, as a generator.
 */
export type Handle = number | false | null;

export type HookName = {
  [Name in keyof Hooks]: Hooks[Name] extends (...args: never[]) => unknown ? Name : never;
}[keyof Hooks];

/** How many finished objects one scan looks at. */
const SCANS_PER_SITE = 8;

/** A call that has coped with nothing in an argument this often is taken to allow it. */
const PASSES_PER_SITE = 4;

const handleOf = ({ index }: Frame): Handle => index + 1;

function frameOf(handle: Handle): Frame | undefined {
  return typeof handle === 'number' && handle > 0 && handle <= state.frameCount
    ? state.frames[handle - 1]
    : undefined;
}

function rootOf(site: LiveSite, root: unknown): unknown {
  if (!site.lazy) return root;
  try {
    return (root as () => unknown)();
  } catch {
    return undefined;
  }
}

const isWatching = (): boolean => state.watched !== undefined;

/** Most steps concern finished objects. Asking this first leaves their sites undecoded. */
const isUnderConstruction = (value: unknown): boolean =>
  isWatching() ? watched.isWatched(value) : constructionOf(value) !== undefined;

/** An exception has come back to where `count` frames were open. */
export function unwind(count: number): void {
  if (state.frameCount <= count && state.current === undefined) return;
  startRecording();
  unwindTo(count);
}

/** The files whose top level has started and not ended. */
let loading: Hooks[] = [];

/** An exception has left the top levels that are still running, unless they wait, which leaves nothing pending. */
export function lookIntoTopLevels(): void {
  const files = loading;
  loading = [];
  forEach(files, (hooks) => hooks.lookIntoTopLevel());
}

/** An exception has been caught by the program, or by the host. */
export function lookIntoException(error: unknown, isUncaught: boolean = false): void {
  noticeUnhookedUse(error);
  noticeBaseless(error);
  noteCatch(error, isUncaught);
}

export class Hooks {
  readonly ok: Uint8Array;
  /** The read that the file's top level began last, and the object that it starts from. */
  pending: number | undefined = undefined;
  root: unknown = undefined;
  outerRoot: unknown = undefined;
  passed: Passed | undefined = undefined;
  readonly #table: SiteTable;
  #run: ModuleRun | undefined;
  /** How many frames were open when the file's top level began. */
  #loadDepth = 0;
  /** The uses of the variable whose declaration is running. */
  #declaring: number[] = [];

  constructor(table: SiteTable) {
    this.#table = table;
    this.ok = table.ok;
  }

  #site(index: number): LiveSite {
    const { decoded } = this.#table;
    const site = index < decoded.length ? decoded[index]! : null;
    // A test for truth would load the site, which most watched steps only store.
    return site !== null ? site : this.#table.at(index);
  }

  /** The program has got this value for a secret's name. */
  secret<Value>(name: string, value: Value): Value {
    if (typeof value === 'string') secrets.learn(value, name);
    return value;
  }

  /** The site, for a step that a watched construction has to be recorded for. */
  #recorded(index: number): LiveSite {
    startRecording();
    return this.#site(index);
  }

  start(): this {
    if (this.#run) for (let index = 0; index < this.#table.count; index++) this.ok[index] = 0;
    checkEnvironment();
    variables.startVariables(this.#table);
    this.#run = startModule(this.#table);
    this.#loadDepth = state.frameCount;
    append(loading, this);
    scheduleEndOfTurn();
    return this;
  }

  end(): void {
    this.pending = this.root = this.outerRoot = undefined;
    checkEnvironment();
    endModule(this.#run!);
  }

  #lookIntoOwnPending(): void {
    const { pending, root, outerRoot, passed } = this;
    this.pending = this.root = this.outerRoot = this.passed = undefined;
    if (pending !== undefined) lookIntoPending(this.#site(pending), root, outerRoot);
    lookIntoPassed(passed);
  }

  lookIntoTopLevel(): void {
    this.#lookIntoOwnPending();
    if (this.#run!.end === undefined) append(loading, this);
  }

  enter(index: number, self?: unknown): Handle {
    if (state.frameCount === 0) return -numberCall();
    const site = this.#site(index);
    if (!isWatching()) return handleOf(enterCall(site, self));
    nextFrame(site, Stage.None).self = self;
    return state.frameCount;
  }

  construct(
    index: number,
    _marker: string,
    target: unknown,
    args: IArguments,
    self?: unknown,
  ): Handle {
    const site = this.#site(index);
    const frame =
      state.current === undefined ? watched.watchConstructor(site, target, self) : undefined;
    if (frame === undefined) {
      startRecording();
      return handleOf(
        constructors.enterConstructor(constructors.constructorFrame(site, target, self), args),
      );
    }
    frame.args = args;
    frame.stage = Stage.Entered;
    if (self !== undefined) watched.watchBody(frame);
    return handleOf(frame);
  }

  /** A function that may or may not be running as a constructor. */
  enterOrConstruct(
    index: number,
    marker: string,
    target: unknown,
    args: IArguments,
    self: unknown,
  ): Handle {
    if (target) return this.construct(index, marker, target, args, self);
    const site = this.#site(index);
    if (isWatching() && watched.isWatched(self)) startRecording();
    const frame = constructors.enterAsBase(site, self);
    return frame
      ? handleOf(constructors.enterConstructor(frame, args))
      : this.enter(site.next[0]?.index ?? index, self);
  }

  /** `result` is this very object if an exception is leaving the function. */
  exit<Value>(
    handle: Handle,
    result: Value,
    index: number,
    pending?: number,
    root?: unknown,
    self?: unknown,
    reader?: PrivateReader,
    outerRoot?: unknown,
    passed?: Passed,
  ): Value {
    const threw = (result as unknown) === this;
    const frame = frameOf(handle);
    if (!threw && frame !== undefined && isWatching() && watched.watchExit(frame, result))
      return result;
    startRecording();
    if (threw && pending !== undefined)
      lookIntoPending(this.#site(pending), root, outerRoot, self, reader);
    if (threw) lookIntoPassed(passed);
    if (frame !== undefined) exit(frame, result, threw);
    else this.#leave(handle, index, threw);
    return result;
  }

  #leave(handle: Handle, index: number, threw = false): void {
    if (typeof handle === 'number' && handle >= 0) return;
    // No construction can outlast a function that began outside all of them.
    unwind(0);
    const number = -(handle || 0);
    if (mayBeCaller(number)) noteCaller(this.#site(index), number, handle === null, threw);
  }

  pause(handle: Handle, index: number): void {
    const frame = frameOf(handle);
    startRecording();
    if (frame) pause(frame);
    else this.#leave(handle, index);
  }

  /** Whatever was running before has ended. */
  resume(): void {
    unwind(0);
    stopCollecting();
  }

  throwing<Value>(_none: number, error: Value): Value {
    this.#table.hasThrown = true;
    noteThrow(error);
    return error;
  }

  /** `handle` is true at a file's top level. */
  caught(
    handle: Handle | true,
    error: unknown,
    pending?: number,
    root?: unknown,
    self?: unknown,
    reader?: PrivateReader,
    outerRoot?: unknown,
    passed?: Passed,
  ): void {
    const frame = handle === true ? undefined : frameOf(handle);
    startRecording();
    if (frame) unwindToCatch(frame);
    else if (handle === true) unwind(this.#loadDepth);
    else if (handle !== 0) unwind(0);
    if (handle === true) this.#lookIntoOwnPending();
    if (pending !== undefined) lookIntoPending(this.#site(pending), root, outerRoot, self, reader);
    lookIntoPassed(passed);
    lookIntoException(error);
  }

  beginDefault(index: number, target: unknown, self?: unknown): void {
    const site = this.#site(index);
    if (
      state.current === undefined &&
      watched.watchConstructor(site.owner!.constructorSite!, target, self)
    )
      nextFrame(site, Stage.None);
    else fields.beginDefault(this.#recorded(index), target, self);
  }

  endDefault<Value>(index: number, value: Value): Value {
    if (!isWatching() || !watched.watchSpanEnd(this.#site(index)))
      fields.endDefault(this.#recorded(index), value);
    return value;
  }

  argument<Value>(index: number, value: Value): Value {
    const site = this.#site(index);
    if (state.current !== undefined) constructors.superArgument(site, value);
    else if (site.next.length > 0) this.beginSuper(site.next[0]!.index);
    return value;
  }

  beginSuper<Value>(index: number, lastArgument?: Value): Value | undefined {
    const site = this.#site(index);
    if (isWatching() && topFrame().site === site.owner!.constructorSite)
      nextFrame(site, Stage.Opened);
    else constructors.beginSuper(this.#recorded(index));
    return lastArgument;
  }

  endSuper<Value>(index: number, self: Value, handle: Handle): Value {
    const frame = frameOf(handle);
    if (frame?.site.kind !== 'constructor') return self;
    if (state.current === undefined && watched.watchSuperEnd(frame, self)) watched.watchBody(frame);
    else constructors.endSuper(this.#recorded(index), self, frame);
    return self;
  }

  /** Runs just before a derived class's first bare field. */
  beforeFields(index: number, self: unknown): void {
    if (state.current !== undefined) fields.beforeBareField(this.#site(index), self);
  }

  beginField(index: number, self?: unknown): void {
    if (state.current !== undefined || !watched.watchField(this.#site(index), self))
      fields.beginField(this.#recorded(index), self);
  }

  endField<Value>(index: number, value: Value): Value {
    if (!isWatching() || !watched.watchSpanEnd(this.#site(index)))
      fields.endField(this.#recorded(index), value);
    return value;
  }

  literalField<Value>(index: number, value: Value, self?: unknown): Value {
    this.beginField(index, self);
    return this.endField(index, value);
  }

  beginLoweredField(index: number, self: unknown): void {
    fields.beginLoweredField(this.#site(index), self);
  }

  loweredField<Value>(index: number, value: Value, self: unknown): Value {
    fields.endLoweredField(this.#site(index), value, self);
    return value;
  }

  fieldKey<Value>(index: number, key: Value): Value {
    setComputedKey(this.#site(index), key);
    return key;
  }

  staticBlock(index: number): Handle {
    const frame = fields.beginField(this.#recorded(index), undefined);
    return frame ? handleOf(frame) : 0;
  }

  read<Value>(
    index: number,
    root: Value,
    reader?: PrivateReader,
    first?: unknown,
    second?: unknown,
  ): Value {
    if (state.frameCount === 0) return root;
    const site = this.#site(index);
    const object = rootOf(site, root);
    if (isWatching() && !watched.watchRead(site, object, reader, first, second)) startRecording();
    if (state.current !== undefined) follow(site, object, reader, first, second);
    return root;
  }

  /** For a read that no other goes on from. */
  readOne(
    index: number,
    root: unknown,
    reader?: PrivateReader,
    first?: unknown,
    second?: unknown,
  ): void {
    if (isUnderConstruction(root)) this.read(index, root, reader, first, second);
  }

  /** For a read whose failure nothing would report. */
  readAhead<Value>(
    index: number,
    root: Value,
    reader?: PrivateReader,
    first?: unknown,
    second?: unknown,
  ): Value {
    this.read(index, root, reader, first, second);
    lookInto(this.#site(index), rootOf(this.#site(index), root), reader, 'ahead');
    return root;
  }

  readKey<Value>(index: number, key: Value, root: unknown): Value {
    this.readOne(index, root, undefined, key);
    return key;
  }

  readPassed(index: number): void {
    readPassed(this.#site(index));
  }

  /** A class that a function makes has new private names each time, and has to stay collectable. */
  keepReader(index: number, reader: PrivateReader): void {
    const site = this.#site(index);
    if (site.owner!.hints.topLevel) site.cache = reader;
    this.ok[index] = 1;
  }

  expect(index: number): void {
    if (state.frameCount > 0) expectResult(this.#site(index).next, undefined);
  }

  /** After a read whose value goes into text or arithmetic. */
  operand<Value>(index: number, value: Value, root: unknown): Value {
    if (state.frameCount > 0) {
      const site = this.#site(index);
      const object = rootOf(site, root);
      if (isWatching() && !watched.watchUse(site, object, value !== undefined && value !== null))
        startRecording();
      if (state.current !== undefined)
        follow(site, object, undefined, undefined, undefined, Flag.Late);
    }
    return this.unset(index, value, root);
  }

  unset<Value>(index: number, value: Value, root: unknown, reader?: PrivateReader): Value {
    if (value === undefined)
      lookInto(this.#site(index), rootOf(this.#site(index), root), reader, 'spoiled');
    return value;
  }

  /** A variable that this read gave its value holds nothing, and is about to be dereferenced. */
  missing(index: number, root: unknown, reader?: PrivateReader): void {
    lookInto(this.#site(index), root, reader, 'fails');
  }

  /** A member that holds nothing is being passed to a call. */
  passing(
    index: number,
    root: unknown,
    earlier?: Passed,
    reader?: PrivateReader,
  ): Passed | undefined {
    if (this.ok[index] === PASSES_PER_SITE) return earlier;
    this.ok[index]!++;
    const site = this.#site(index);
    return addPassed(site, rootOf(site, root), reader, earlier);
  }

  passingAtTop<Value>(index: number, value: Value, root: unknown): Value {
    if (value === undefined || value === null) this.passed = this.passing(index, root, this.passed);
    return value;
  }

  scan<Value>(index: number, object: Value): Value {
    if (isWatching() && watched.isWatched(object)) startRecording();
    const subject = constructionOf(object);
    if (subject) recordScan(this.#site(index), subject);
    else if (
      this.ok[index]! < SCANS_PER_SITE &&
      ++this.ok[index]! &&
      isObject(object) &&
      !isProxy(object) &&
      getPrototypeOf(object) !== PLAIN
    )
      noticeBareFields(this.#site(index), object);
    return object;
  }

  write<Value>(
    index: number,
    value: Value,
    receiver: unknown,
    reader?: PrivateReader,
    first?: unknown,
    second?: unknown,
    self?: unknown,
  ): Value {
    const isRoutine =
      value !== undefined && value !== null && typeof value !== 'function' && !state.awaitsWrites;
    if (isRoutine && !isUnderConstruction(receiver) && !isUnderConstruction(value)) return value;
    const site = this.#site(index);
    this.#write(
      site,
      site.hints.callable ? SOME_FUNCTION : value,
      receiver,
      reader,
      first,
      second,
      false,
    );
    if (site.escapes && value !== receiver) this.escape(index, value, receiver, self);
    return value;
  }

  /** After a write whose value no hook was given, as in `[this.a] = list`. */
  changed<Value>(
    index: number,
    result: Value,
    receiver: unknown,
    reader?: PrivateReader,
    first?: unknown,
    second?: unknown,
  ): Value {
    const site = this.#site(index);
    if (isWatching() && watched.isWatched(receiver)) startRecording();
    const matters = state.awaitsWrites || constructionOf(receiver);
    const key = matters && isObject(receiver) ? keyOf(site, first, second) : undefined;
    if (key === undefined) return result;
    const object = receiver as object;
    const found = isProxy(object)
      ? undefined
      : reader
        ? peekPrivate(object, key, site.hints.private, reader)
        : peek(object, key, false);
    const value =
      found !== undefined && (hasValue(found) || isUnset(found)) ? peeked.value : UNSEEN;
    peeked.value = peeked.holder = undefined;
    this.#write(site, value, receiver, reader, first, second, true);
    return result;
  }

  #write(
    site: LiveSite,
    value: unknown,
    receiver: unknown,
    reader: PrivateReader | undefined,
    first: unknown,
    second: unknown,
    isStored: boolean,
  ): void {
    const isNothing = value === undefined || value === null;
    if (isWatching() && watched.isWatched(receiver)) {
      if (watched.watchUse(site, receiver, value !== undefined && site.key !== undefined)) return;
      startRecording();
    }
    const subject =
      state.current === undefined || site.hints.deletes ? undefined : constructionOf(receiver);
    const matters =
      subject !== undefined || (isNothing ? site.clears <= CLEARS_PER_SITE : state.awaitsWrites);
    const key = matters && isObject(receiver) ? keyOf(site, first, second) : undefined;
    if (key !== undefined) {
      if (subject !== undefined) recordWrite(site, subject, key, value, isStored);
      else if (isNothing) noticeClearing(site, receiver as object, key, reader);
      else noticeLateWrite(site, receiver, key, value);
    }
  }

  escape<Value>(index: number, value: Value, root?: unknown, self?: unknown): Value {
    if (state.frameCount === 0) return value;
    const site = this.#site(index);
    if (isWatching() && !watched.watchUse(site, typeof value === 'function' ? self : value, true))
      startRecording();
    if (state.current !== undefined) escape(site, value, root, self);
    return value;
  }

  returned<Value>(index: number, result: Value, passed: unknown): Value {
    if (state.current !== undefined) afterEscape(this.#site(index), passed);
    return result;
  }

  /** A name that has once had a value cannot be too early again. */
  use(index: number, get: () => unknown, member?: string, needsWhole?: 1): void {
    if (this.ok[index]) return;
    const found = evaluate(get, member, needsWhole === 1);
    if (found === 'null' || found === 'undefined')
      variables.noticeEmptyImport(this.#recorded(index), found === 'null' ? null : undefined);
    if (!found || found === 'null') return void (this.ok[index] = 1);
    const inOwnValue = some(this.#declaring, (each) => each === index);
    recordFault(this.#recorded(index), found, inOwnValue);
  }

  useValue<Value>(index: number, value: Value): Value {
    this.use(index, () => value, undefined, 1);
    return value;
  }

  useThis(index: number, get: () => unknown): void {
    const found = evaluate(get, undefined, false);
    if (found) recordFault(this.#recorded(index), found);
  }

  declaring(indices: number[]): void {
    this.#declaring = indices;
  }

  declared(indices: number[]): void {
    forEach(indices, (index) => (this.ok[index] = 1));
  }

  /** A variable that starts with nothing, or a copy of one, holds null or undefined where it is used. */
  empty(index: number, value: unknown): void {
    variables.noticeEmpty(this.#recorded(index), value);
  }

  /** The result of calling `name` is about to be dereferenced. */
  emptyResult(index: number, name: string): void {
    if (this.ok[index]) return;
    if (variables.mayReturnNothing(name)) variables.suspectResult(this.#recorded(index));
    else this.ok[index] = 1;
  }

  fill<Value>(index: number, value: Value, variable: number): Value {
    if (this.ok[variable]) return value;
    this.ok[variable] = 1;
    startRecording();
    variables.noticeFilling(this.#table, variable, index, value);
    return value;
  }

  readEnvironment(index: number, name: unknown, atTopLevel?: 1): void {
    if (!noticeEnvironmentRead(this.#table, index, name, atTopLevel === 1)) this.ok[index] = 1;
  }

  /** `setter` is the statement that has just run, if the environment was also checked before it. */
  checkEnvironment(setter?: number): void {
    checkEnvironment(this.#table, setter);
  }

  creating(index: number, target?: unknown): void {
    announceNew(this.#site(index), target);
  }
}

const PLAIN = Object.prototype;
Object.setPrototypeOf(Hooks.prototype, switches);
