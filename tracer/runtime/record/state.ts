/** The recorder's working state. Its objects are reused, and let go of the program's when they are free. */
import type { Construction, Step, Thrown } from '../../trace/format.ts';
import { append, getPrototypeOf, isObject, type SafeMap, SafeWeakMap } from '../builtins.ts';
import { type Key, mix } from '../hash.ts';
import { type ClassInfo, siteOfClass } from '../inspect/classes.ts';
import { Found } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { LiveSite } from '../sites.ts';

/** What instrumented code tests before it calls a hook. Every file's hooks inherit them. */
export const switches = {
  /** A construction is in progress, or the callers of a late use are being collected. */
  on: false,
  /** A construction is being recorded, and not only watched. */
  full: false,
  /** A construction is in progress, or a member that was used too early waits for its value. */
  writes: false,
};

/** All constructions that took the same steps. */
export interface Shape {
  hash: number;
  secondHash: number;
  classHash: number;
  count: number;
  /** The next shape with the same first hash. */
  sibling: Shape | undefined;
  /** The index in the trace of the first such construction, if one is kept. */
  record: number | undefined;
}

/** Whatever an exception ended, which is told of the error once that is seen. */
export interface Failure {
  error: Thrown | undefined;
  record: { error?: Thrown } | undefined;
}

/** A construction, from its first hook until its outermost construction ends. */
export class ActiveConstruction {
  info!: ClassInfo;
  parent: ActiveConstruction | undefined = undefined;
  depth = 0;
  isStatic = false;
  /** The `new` expression. */
  site: LiveSite | undefined = undefined;
  target: unknown = undefined;
  /** Never a Proxy. Unknown until the base has made it. */
  object: object | undefined = undefined;
  /** A Proxy that a base returned in the object's place. */
  proxy: object | undefined = undefined;
  /** A base that is not instrumented may be running, so `object` may turn up anywhere. */
  awaitsObject = false;
  /** It has been handed to other code, which may have stored anything on it. */
  escaped = false;
  /** Objects are previewed as they pass. */
  detailed = false;
  /** Changes at each field and super call; repeats are folded within one phase only. */
  phase = 0;
  /** Together they identify the steps that findings depend on. */
  hash = 0;
  secondHash = 0;
  logStart = 0;
  /** The length of the log and the count of logged frames when it began. */
  logMark = 0;
  loggedMark = 0;
  /** The latest read, write or definition on its object. */
  last: Entry | undefined = undefined;
  /** The depth of the outermost object on which it took a step that may not be left out. */
  pinnedTo = 0;
  children = 0;
  outcome: Construction['outcome'] = 'unfinished';
  shape: Shape | undefined = undefined;
  rare: RareFacts | undefined = undefined;

  get extra(): RareFacts {
    return (this.rare ??= new RareFacts());
  }
}

/** What few constructions need. */
export class RareFacts {
  /** The steps on this object that a finding could rest on. */
  notes: Entry[] = [];
  /** It holds something that no recorded construction has. */
  novel = false;
  /** What is new in it is more than its class. */
  unusual = false;
  /** It was watched before it was recorded. */
  watched = false;
  /** Steps and nested constructions seen since folding began. */
  seenSteps: SafeMap<number, Entry | undefined> | undefined = undefined;
  seenChildren: SafeMap<number, RareFacts> | undefined = undefined;
  foldedSteps = 0;
  repeats = 0;
  cutAtDepth = 0;
  /** A left-out construction may have written to the object, so the log's values can be old. */
  lossy = false;
  /** `Object.assign` has had the object, and may have brought any member. */
  copied = false;
  /** The object's prototype, once that is no longer its class's. */
  prototype: unknown = undefined;
  lacks: string[] | undefined = undefined;
  failure: Failure | undefined = undefined;
}

/** How far a constructor has got. A super span is `Entered` once a base has started in it. */
export enum Stage {
  Opened,
  Entered,
  SuperDone,
  InBody,
  /** Of any other span, while it is only watched. */
  None,
}

/** An open span. What the watch uses comes first, to share a line of the processor's cache. */
export class Frame {
  readonly index: number;
  site!: LiveSite;
  stage = Stage.None;
  /** Reads that wait for the result of a call, or of the getter `expectedFrom`. */
  expected: LiveSite[] | undefined = undefined;
  /** Its `this`, while it is only watched. */
  self: unknown = undefined;
  args: IArguments | undefined = undefined;
  nextField = 0;
  /** Of the outermost frame of a watched construction. `outer` is that of the one around it. */
  info: ClassInfo | undefined = undefined;
  newSite: LiveSite | undefined = undefined;
  outer: Frame | undefined = undefined;
  /** Its last read or escape of a watched object, which may be the call that is under way. */
  lastUse: LiveSite | undefined = undefined;
  construction!: ActiveConstruction;
  /** Identifies the spans that lead to it within its construction. */
  hash = 0;
  /** The construction whose object is `this`. */
  receiver: ActiveConstruction | undefined = undefined;
  /** Closing it ends the construction. */
  outermost = false;
  /** Its enter step, once logged. */
  entry: Entry | undefined = undefined;
  expectedFrom: Key | undefined = undefined;
  parametersSeen = 0;

  constructor(index: number) {
    this.index = index;
  }
}

export type Op = Exclude<Step['op'], 'construct'> | 'begin' | 'end';

export enum Flag {
  None = 0,
  Undefined = 1,
  Falsy = 1 << 1,
  Proxied = 1 << 2,
  Untraced = 1 << 3,
  Replaced = 1 << 4,
  Alike = 1 << 5,
  FromArgument = 1 << 6,
  Shadows = 1 << 7,
  Held = 1 << 8,
  Threw = 1 << 9,
  Paused = 1 << 10,
  Null = 1 << 11,
  /** Logged for the picture only. Not every construction has it, so it is not part of the hash. */
  Descriptive = 1 << 12,
  /** A read that was logged after its getter had run. */
  Late = 1 << 13,
  /** The value that a store replaced came from code that is not instrumented. */
  OverUntraced = 1 << 14,
  // The rest are set once the step is logged, and hashed apart.
  Empty = 1 << 15,
  Given = 1 << 16,
  /** Of a read: how its test would go with the member's next value. */
  Same = 1 << 17,
  Differs = 1 << 18,
}

/** One logged step. */
export class Entry {
  readonly index: number;
  op: Op = 'end';
  flags = Flag.None;
  /** What a read found, or a definition landed on. */
  found = Found.Absent;
  site: LiveSite | undefined = undefined;
  subject: ActiveConstruction | undefined = undefined;
  key: Key | undefined = undefined;
  value: unknown = undefined;
  /** An object's preview, if it was taken at the time. */
  text: string | undefined = undefined;
  detail: unknown = undefined;
  /** The subject's read, write or definition before this one. */
  previous: Entry | undefined = undefined;

  constructor(index: number) {
    this.index = index;
  }
}

export const state = {
  /** The innermost construction, if they are being recorded. */
  current: undefined as ActiveConstruction | undefined,
  /** Its outermost frame, if they are only watched. */
  watched: undefined as Frame | undefined,
  frames: [] as Frame[],
  frameCount: 0,
  /** Frames below this index are in the log. The others get there only if something happens in them. */
  loggedFrames: 0,
  log: [] as Entry[],
  logLength: 0,
  phases: 0,
  /** What keeps the switches on outside constructions. */
  collectsCallers: false,
  awaitsWrites: false,
};

export function updateSwitches(): void {
  const { current, frameCount } = state;
  switches.on = frameCount > 0 || state.collectsCallers;
  switches.writes = frameCount > 0 || state.awaitsWrites;
  switches.full = current !== undefined;
}

export function nextFrame(site: LiveSite, stage: Stage): Frame {
  const { frames, frameCount } = state;
  if (frameCount === frames.length) append(frames, new Frame(frameCount));
  const frame = frames[frameCount]!;
  frame.site = site;
  frame.stage = stage;
  frame.nextField = 0;
  state.frameCount = frameCount + 1;
  return frame;
}

/** Makes a frame part of a recorded construction. */
export function linkFrame(
  frame: Frame,
  construction: ActiveConstruction,
  receiver: ActiveConstruction | undefined,
  outermost: boolean,
): Frame {
  frame.construction = construction;
  frame.hash = outermost ? 0 : mix(state.frames[frame.index - 1]!.hash, frame.site.hash);
  frame.receiver = receiver;
  frame.outermost = outermost;
  frame.parametersSeen = 0;
  return frame;
}

export function topFrame(): Frame {
  return state.frames[state.frameCount - 1]!;
}

export function startPhase(construction: ActiveConstruction): void {
  construction.phase = state.phases = (state.phases + 1) & 0x3fffffff;
}

/** Objects that are done, where one could otherwise be taken for the object awaited from a base. */
export const finished = new SafeWeakMap<object, Shape | undefined>();

function adopt(value: object): ActiveConstruction | undefined {
  if (isProxy(value) || finished.has(value)) return undefined;
  for (let each = state.current; each !== undefined; each = each.parent) {
    const isAwaited = each.isStatic
      ? typeof value === 'function' && siteOfClass(value) === each.info.chain[0]!.site
      : getPrototypeOf(value) === each.info.prototype;
    if (!each.awaitsObject || !isAwaited) continue;
    each.object = value;
    each.awaitsObject = false;
    return each;
  }
  return undefined;
}

/** The construction that is making `value`, if any. */
export function constructionOf(value: unknown): ActiveConstruction | undefined {
  if (!isObject(value)) return undefined;
  let awaiting = false;
  for (let each = state.current; each !== undefined; each = each.parent) {
    if (each.object === value || each.proxy === value) return each;
    if (each.awaitsObject) awaiting = true;
  }
  return awaiting ? adopt(value) : undefined;
}
