/**
 * The trace format. Records refer to each other by index, so a trace is flat however deeply its
 * constructions nest. Optional flags are either `true` or left out.
 */
import type { Caller, LateUse } from './late-use.ts';
import type { LoadedClass, LoadOrder } from './modules.ts';
import type { Use } from './use.ts';

export type * from './late-use.ts';
export type * from './modules.ts';
export type * from './use.ts';

export const TRACE_VERSION = 2;

/** Everything that one run recorded. */
export interface Trace {
  /** The format version. Version 2 only adds to version 1. */
  version: 1 | 2;
  run: RunInfo;
  files: SourceFile[];
  sites: Site[];
  classes: TracedClass[];
  /** In order of their start, so a parent comes before the constructions nested in it. */
  constructions: Construction[];
  /** Uses of a class, a module's variable or `this` that found nothing there. */
  faults: Fault[];
  /** Which file imports which, as far as the host saw it. Names import cycles. */
  imports: ImportEdge[];
  /** The limits that cut this trace, if any. */
  caps: Cap[];
  lateUses?: LateUse[];
  /** Left out in version 1. */
  loaded?: LoadedClass[];
  /** One for each process in which a class or a variable was used too early. */
  loadOrders?: LoadOrder[];
}

export interface RunInfo {
  /** What ran: a file or a command. */
  title: string;
  /** Whether values are short previews or only their types. */
  values: 'preview' | 'types';
  /** The field semantics that were forced on the run, if any. */
  fields?: 'define' | 'assign';
  exitCode?: number;
  /** What the host has to say, such as an `--include` that matched no file. */
  notes?: string[];
  /** Why the trace may lack something, such as a full disk or a file that ran untraced. */
  gaps?: string[];
  /** What the host saw of a run that recorded nothing: its processes and instrumented files. */
  whyEmpty?: string;
}

export interface SourceFile {
  /** Relative to the run's working folder, with forward slashes. */
  path: string;
  /** The original text, without a byte-order mark. Empty if a source map did not provide it. */
  text: string;
  /** The specifiers that the file imports or requires. */
  imports?: string[];
}

export interface ImportEdge {
  from: string;
  to: string;
}

export type SiteKind =
  | 'class'
  | 'constructor'
  /** The part of a constructor that follows its field initializers. */
  | 'body'
  | 'method'
  | 'getter'
  | 'setter'
  | 'function'
  | 'field'
  | 'parameter-property'
  | 'static-block'
  | 'default-argument'
  /** `super(...)`, or `Base.call(this)` in a constructor function. */
  | 'super'
  /** One argument of a super call. */
  | 'argument'
  | 'read'
  | 'write'
  | 'escape'
  /** A read of the whole object. `name` says how: `spread`, `for-in`, `keys`, `stringify` and so on. */
  | 'scan'
  | 'new'
  /** A use of `this` that may come before `super()` has returned. */
  | 'this'
  /** A use of a class or of a module's variable that may come before its definition. */
  | 'class-use';

/** A place in the source, with what the transformer knows about it. */
export interface Site extends Use {
  kind: SiteKind;
  /** Index into `files`. */
  file: number;
  /** Lines and columns start at 1 and count UTF-16 units; the end is exclusive. */
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
  /** The class, member, parameter or function named here. Private names keep their `#`. */
  name?: string;
  /** The site of the class in whose text this lies; for a private name, the class that declares it. */
  owner?: number;
  /** Class: the sites of its fields, parameter properties and accessors, and of the writes to `this` in its constructor and the methods that this calls. Also its other writes to a member that a construction found unset. */
  members?: number[];
  /** Class: it has an `extends` clause. */
  derived?: true;
  /** Class: it is a constructor function. */
  es5?: true;
  /** Class: the specifier that its base is imported from. Class use: the one that it is imported from. */
  from?: string;
  /** Constructor: the source has none. */
  implicit?: true;
  /** Constructor or function: its parameters' names. */
  parameters?: string[];
  static?: true;
  /** Field: it has no initializer. */
  bare?: true;
  /** Field: `declare` or `abstract`, so it never runs. */
  ambient?: true;
  /** Field: marked `?`, or its type admits undefined. */
  optional?: true;
  /** Field: it stands in a TypeScript file, and its type is not `any` or `unknown`. */
  typed?: true;
  /** Field: declared with `accessor`. */
  accessor?: true;
  /** Field: its initializer is a function or a class. */
  callable?: true;
  /** Field: `abstract`, which is `ambient` too. */
  abstract?: true;
  /** Class, field, accessor, method or parameter property: the names of its decorators. */
  decorators?: string[];
  /** Field: the members of `this` that its initializer reads outside closures. */
  needs?: string[];
  /** Field: it holds a function that mentions `this`. */
  usesThis?: true;
  /** Function or method. */
  async?: true;
  /** Constructor or function: what it does with each parameter. */
  parameterUses?: Use[];
  /** Constructor or function: the names of the methods that it calls on `this`. */
  calls?: string[];
  /** Read: `super.name`. */
  super?: true;
  /** Write or field: the value, if it is a short literal. */
  literal?: string;
  /** Write or field: the literal in `a ?? 1`, `a || 1` or `c ? a : 1`. */
  fallback?: string;
  /** Write to `this`: the site of the function, method or constructor that it stands in. */
  within?: number;
  /** Write: a statement of the constructor itself, outside any branch. */
  unconditional?: true;
  /** Escape: what is handed out is a closure over the object. */
  closure?: true;
  /** Class use: the member that is taken from it, as in `lib.Name` where `lib` was required. */
  member?: string;
  /** Class use: the name under which it is exported, if that differs. */
  imported?: string;
  /**
   * Class use: what the name stands for. Left out for an import. `required` holds what `require` gave,
   * and `copied` a member of that, taken at the top level.
   */
  binding?: 'class' | 'enum' | 'variable' | 'required' | 'copied';
  /** Class use: the line of its declaration, if that is in the same file. */
  declaredAt?: number;
  /** Class use: it is in a decorator's arguments, or a type that `emitDecoratorMetadata` evaluates. */
  context?: 'decorator' | 'metadata';
  /** Write, or read of a method that is called: a bit for each parameter of the enclosing function that the value or the arguments depend on. */
  dependsOn?: number;
  /** Write: the value is the literal `true`. */
  flag?: true;
  /** Escape: the object is stored here (assigned, or added to a collection), not merely passed on. */
  stores?: true;
  /** Kinds of finding that an `initrace-ignore` comment silences here; `*` for all. */
  ignore?: string[];
}

/** A class that was constructed, or whose statics ran. */
export interface TracedClass {
  name: string;
  /** Base first, the class itself last, without `Object`. One lane of the timeline each. */
  chain: ChainLink[];
}

export interface ChainLink {
  name: string;
  /** The class's site. Left out when the class is not instrumented. */
  site?: number;
  /** The engine or the browser provides the class. */
  builtin?: true;
  /** A constructor function that never mentions `this`. */
  empty?: true;
  /** Constructor function: the members that its prototype holds as data. */
  defaults?: string[];
}

/** The making of one object, or the static initialization of one class. */
export interface Construction {
  kind: 'instance' | 'static';
  /** Index into `classes`. */
  class: number;
  /** The construction during which this one ran. */
  parent?: number;
  /** The `new` expression, if instrumented code has it. */
  site?: number;
  /** How many constructions took these same steps. The values shown are those of one of them. */
  count: number;
  /** `unfinished`: the process ended, or the trace was taken, in the middle of it. */
  outcome: 'returned' | 'threw' | 'unfinished';
  /** What was thrown, if instrumented code or the host saw it. */
  error?: Thrown;
  /** How deep constructions nested below this one, where the depth cap cut them off. */
  cutAtDepth?: number;
  /** How many repeats of earlier steps, as in a loop, were left out of `steps`. */
  foldedSteps?: number;
  /** It was only watched at first, so early calls may be missing, and early writes out of order. */
  watched?: true;
  /** A constructor function skipped its base: the members that the base assigns and the object lacks. */
  lacks?: string[];
  /** The test that was running. */
  test?: string;
  steps: Step[];
}

export interface Thrown {
  name: string;
  message: string;
}

export type Step =
  | EnterStep
  | ExitStep
  | ArgumentStep
  | ReadStep
  | WriteStep
  | DefineStep
  | EscapeStep
  | ScanStep
  | PrototypeStep
  | ConstructStep
  | FaultStep;

/**
 * Opens a span, of the site's kind; the matching exit closes it. Only an unfinished construction
 * leaves spans open. A constructor's span holds, in the order in which they ran: default arguments,
 * super arguments, the super span, field spans, parameter properties and the body span. A field's
 * span ends with its define step. A field that runs no code (bare, or a function) has no span.
 * A super span without a constructor inside it ran a base that is not instrumented.
 */
export interface EnterStep {
  op: 'enter';
  site: number;
  /** Index into this construction's chain of the class that owns the code. Left out for outside code. */
  lane?: number;
  /** Method, accessor or function: the construction whose object is its `this`. */
  object?: number;
  /** Constructor: previews of the arguments. */
  args?: string[];
  /** Constructor: a bit for each argument that was not undefined. */
  given?: number;
}

export interface ExitStep {
  op: 'exit';
  /** What was returned, if not undefined; for a default argument, its value. */
  value?: string;
  threw?: true;
  /** An async function reached its first `await`. */
  paused?: true;
}

/** An argument of a super call has been evaluated. */
export interface ArgumentStep {
  op: 'argument';
  site: number;
  value: string;
}

/** What a member held at one moment. */
export type MemberState =
  /** Not on the object or its prototypes. */
  | 'absent'
  /** There, and undefined. */
  | 'undefined'
  | 'set'
  /** A prototype holds it as data, as with a method. */
  | 'inherited'
  /** A getter or setter stands for it. */
  | 'accessor';

interface MemberStep {
  site: number;
  /** The construction whose object is meant: this one, or one that it is nested in. */
  object: number;
  /** A symbol appears as `[description]`. */
  member: string;
}

export interface ReadStep extends MemberStep {
  op: 'read';
  state: MemberState;
  value?: string;
  null?: true;
  /** The read went through a Proxy, whose trap may have answered differently. */
  proxied?: true;
}

export interface WriteStep extends MemberStep {
  op: 'write';
  value: string;
  /** The value is undefined. */
  undefined?: true;
  falsy?: true;
  null?: true;
  /** The different value that an earlier step had stored. Says nothing of a setter's. */
  replaced?: string;
  /** The replaced value and this one are arrays, plain objects, maps or sets with the same contents. */
  alike?: true;
  /** Untraced: the object got its own data property where a prototype has an accessor. */
  shadows?: true;
  accessorLane?: number;
  /** A setter took the value; if `untraced`, an accessor was installed. */
  accessor?: true;
  /** Code that is not instrumented did it. The site is the call, or else the step, after which it was noticed. */
  untraced?: true;
}

/** A field declaration or a parameter property takes effect. */
export interface DefineStep extends MemberStep {
  op: 'define';
  /** Index into the chain of the declaring class. */
  lane: number;
  value: string;
  undefined?: true;
  falsy?: true;
  /** What the member held just before. */
  before: MemberState;
  /** The value that it held, if it was set or inherited and this one differs. */
  replaced?: string;
  alike?: true;
  null?: true;
  /** Index into the chain of the class whose prototype has the replaced value. */
  inheritedLane?: number;
  /** The replaced value was stored by code that is not instrumented. */
  replacedUntraced?: true;
  /** The replaced value is among the constructors' arguments, or inside one of them. */
  replacedArgument?: true;
  /** The object now has its own data property where an accessor stood. */
  shadows?: true;
  /** That accessor has no setter. */
  getterOnly?: true;
  /** Index into the chain of the class whose prototype has that accessor. */
  accessorLane?: number;
}

/** The object is passed to a function or stored somewhere. */
export interface EscapeStep {
  op: 'escape';
  site: number;
  object: number;
  /** The construction then threw, and something that outlives it still held the object. */
  held?: true;
}

/** All of the object's own members are listed or copied. */
export interface ScanStep {
  op: 'scan';
  site: number;
  object: number;
}

/** The object got another prototype, through the call or the write at `site`. */
export interface PrototypeStep {
  op: 'prototype';
  site: number;
  object: number;
  /** Index into the chain of the class whose prototype it has now. Left out for any other. */
  lane?: number;
}

/** A nested construction runs here, from start to end. */
export interface ConstructStep {
  op: 'construct';
  construction: number;
  /** How many more took the same steps here and were left out. */
  repeats?: number;
}

export interface FaultStep {
  op: 'fault';
  /** Index into `faults`. */
  fault: number;
}

export interface Fault {
  /** A `this` or `class-use` site. */
  site: number;
  /**
   * `uninitialized`: evaluating it threw a ReferenceError. `empty`: it is an object without members,
   * as `require` gives in a cycle. For an import, only the order of the modules tells whether
   * `undefined` or `empty` was a mistake.
   */
  found: 'uninitialized' | 'undefined' | 'empty';
  /** Index into `loadOrders`, and when it first happened there. */
  loadOrder?: number;
  time?: number;
  /** The instrumented functions that were running, outermost first. */
  calls?: Caller[];
  count: number;
  test?: string;
}

export interface Cap {
  /** `depth`: nesting of constructions. `steps`: steps in one outermost construction. `trace`: steps in all. */
  kind: 'depth' | 'steps' | 'trace';
  limit: number;
  /** How many constructions or steps were left out. Those that could hold a new finding never are. */
  dropped: number;
}
