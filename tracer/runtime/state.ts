/** The recorder's working state: the constructions in progress, their frames and their log. */
import type { Construction, Thrown } from '../trace/format.ts';
import type { SafeMap } from './builtins.ts';
import type { ClassInfo } from './class-info.ts';
import type { Shape } from './folding.ts';
import type { Key } from './hash.ts';
import type { LiveSite } from './site.ts';

/** A construction, from its first hook until its outermost construction ends. */
export class Build {
  info: ClassInfo;
  readonly parent: Build | undefined;
  readonly depth: number;
  readonly isStatic: boolean;
  /** The `new` expression. */
  site: LiveSite | undefined = undefined;
  target: unknown = undefined;
  /** Never a Proxy. Unknown until the base has made it. */
  object: object | undefined = undefined;
  /** A Proxy that a base returned in the object's place. */
  proxy: object | undefined = undefined;
  /** A base that is not instrumented may be running, so `object` may turn up anywhere. */
  awaitsObject = false;
  detailed = false;
  /** Changes at each field and super call; repeats are folded within one phase only. */
  phase = 0;
  /** Together they identify the steps taken so far, with the facts that findings depend on. */
  hash = 0;
  secondHash = 0;
  /** What to restore in the parent if this construction is left out. */
  logMark = 0;
  loggedMark = 0;
  parentHash = 0;
  parentSecondHash = 0;
  logStart = 0;
  /** The depth of the outermost object on which it took a step that may not be left out. */
  pinnedTo = 0;
  children = 0;
  outcome: Construction['outcome'] = 'unfinished';
  shape: Shape | undefined = undefined;
  /** What few constructions need. */
  rare: RareFacts | undefined = undefined;

  constructor(info: ClassInfo, parent: Build | undefined, isStatic: boolean) {
    this.info = info;
    this.parent = parent;
    this.depth = this.pinnedTo = parent ? parent.depth + 1 : 0;
    this.isStatic = isStatic;
  }

  get extra(): RareFacts {
    return (this.rare ??= new RareFacts());
  }
}

export class RareFacts {
  /** The steps on this object that a finding could rest on. */
  notes: Entry[] = [];
  /** It holds something that no recorded construction has. */
  novel = false;
  /** Steps and nested constructions seen since folding began. */
  seenSteps: SafeMap<number, Entry | undefined> | undefined = undefined;
  seenChildren: SafeMap<number, Build> | undefined = undefined;
  foldedSteps = 0;
  repeats = 0;
  cutAtDepth = 0;
  /** A left-out construction may have written to the object, so the log's values can be old. */
  lossy = false;
  error: Thrown | undefined = undefined;
  record: Construction | undefined = undefined;
}

/** An open span. Frames are reused, so nothing keeps one after it has closed. */
export class Frame {
  readonly isCell = false;
  readonly index: number;
  site!: LiveSite;
  build!: Build;
  /** The construction whose object is `this`. */
  receiver: Build | undefined = undefined;
  /** Closing it ends the construction. */
  outermost = false;
  /** Its enter step, once logged. */
  entry: Entry | undefined = undefined;
  /** A read that waits for the result of a call or a getter. */
  expected: LiveSite[] | undefined = undefined;
  expectedFrom: Key | undefined = undefined;
  /** Constructor or statics: how far it has got. */
  stage = 0;
  nextField = 0;
  parametersSeen = 0;

  constructor(index: number) {
    this.index = index;
  }
}

/** One logged step. Entries are reused from one outermost construction to the next. */
export class Entry {
  op = 0;
  flags = 0;
  site: LiveSite | undefined = undefined;
  subject: Build | undefined = undefined;
  key: Key | undefined = undefined;
  value: unknown = undefined;
  /** An object's preview, if it was taken at the time. */
  text: string | undefined = undefined;
  detail: unknown = undefined;
}

export const state = {
  /** The one test that instrumented functions make outside constructions. */
  on: false,
  build: undefined as Build | undefined,
  frames: [] as Frame[],
  frameCount: 0,
  /** Frames below this index are in the log. The others get there only if something happens in them. */
  loggedFrames: 0,
  log: [] as Entry[],
  logLength: 0,
  /** A tape is being played, so the objects are further on than the steps. */
  playing: false,
  /** Collects the shapes that a tape's constructions turn out to have. */
  countedShapes: undefined as Shape[] | undefined,
  phases: 0,
  revision: 0,
  test: undefined as string | undefined,
};

export function topFrame(): Frame {
  return state.frames[state.frameCount - 1]!;
}

export function startPhase(build: Build): void {
  build.phase = state.phases = (state.phases + 1) & 0x3fffffff;
}
