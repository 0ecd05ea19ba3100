/** What the transformer writes into a file, for the recorder to read. */
import type { LoadedModule, Site, SiteKind } from '../trace/format.ts';
import type { FollowHeader, FollowHint } from './follow/protocol.ts';

export const RECORDER_GLOBAL = '__initrace';

/**
 * Every constructor holds the text `MARKER file:site:nesting:`. It ties a class to its site through
 * `Function.prototype.toString`, so the class needs no property and no registration.
 */
export const MARKER = '@initrace:';
/** Follows the marker in a constructor that the source does not have. */
export const IMPLICIT = 'implicit';

/** How to work out a computed key from a hook's key arguments, such as `this.mode + 'Hook'`. */
export type KeyPlan =
  string | number | { argument: 0 | 1; path: string[] } | [left: KeyPlan, right: KeyPlan];

/** Gives the private member `name` of an object, and throws if that is not installed. */
export type PrivateReader = (object: unknown, name: string) => unknown;

/** What a site tells the recorder beyond what goes into the trace. */
export interface SiteHints {
  key?: KeyPlan;
  /** It is one of the sites that follow a name. */
  follow?: FollowHint;
  /** What the private name stands for. */
  private?: 'field' | 'method' | 'accessor';
  /** Read: the reads that go on from its value. Constructor function: its site as a plain function. */
  next?: number[];
  /** Read: it starts from the result of, or an argument to, the function of this name. */
  after?: string;
  /** Read: the hook's root is a function that gives it, since an imported const enum leaves nothing. */
  lazy?: true;
  /** Read: it starts from `this`, which the function's exit hook is given. */
  onThis?: true;
  /** Read: the one that was under way when this one began, as in `this.send(this.a.b)`. */
  outer?: number;
  /** Write: the value could be an object under construction, or a closure over one. */
  escapes?: true;
  /** Write or lowered field: the value is a function, which no hook is given. */
  callable?: true;
  /** Write: `delete`. */
  deletes?: true;
  /** Write or escape: the receiver was made in the same function. */
  local?: true;
  /** Read, write or escape: the receiver is reached through `this`. */
  own?: true;
  /** Escape: the members between the hook's root argument and the receiver. */
  path?: string[];
  /** Escape: the root argument is a function that gives the variable's value. */
  variable?: true;
  /** Escape, or read of a destructured parameter: the argument's position. */
  position?: number;
  /** Class: its constructor, that constructor's body, and its fields in order. */
  constructorSite?: number;
  bodySite?: number;
  fields?: number[];
  statics?: number[];
  parameterProperties?: number[];
  /** Class: every write to `this`, or to one of its statics, in its text. */
  writes?: number[];
  /** Class: the reads in getters and methods that only return a member, by the function's name. */
  returns?: [name: string, read: number][];
  /** Class: its name is written in its own header. */
  named?: true;
  /** Class: no function makes it, so it lives as long as its module. */
  topLevel?: true;
  /** Class: a constructor function that never mentions `this`. */
  empty?: true;
  /** Constructor: its default arguments that are literals, which have no hook. */
  defaults?: [site: number, position: number, value: unknown][];
  /** Constructor function: its text calls a base. */
  callsBase?: true;
  /** Field or static block: its place in the class's list. Parameter property: in the parameters. */
  order?: number;
  /** Field: it has no hook of its own. */
  silent?: true;
  /** Field: a compiler has turned it into an assignment. */
  assigned?: true;
  /** Argument: the last one, so the super call (this site) starts after it. */
  opens?: number;
  /** Super: a statement of the constructor itself, where nothing can catch what it throws. */
  uncaught?: true;
  /** Class use: the site of the file's own variable that the value comes from. */
  source?: number;
  /** Function: `Name.prototype.f = …` gave it to this class. */
  ownerName?: string;
}

export type SiteFacts = Omit<Site, 'kind' | 'file' | 'line' | 'column' | 'endLine' | 'endColumn'>;

export type EncodedSite = [
  kind: SiteKind,
  source: number,
  line: number,
  column: number,
  endLine: number,
  endColumn: number,
  facts: SiteFacts,
  hints: SiteHints,
];

/** A variable that starts with nothing. `names` are its own, and those of functions that only return it. */
export type WatchedVariable = [declaration: number, names: string[], assignments: number[]];

/** What is needed of every file that was loaded. It always stands in the file's own text. */
export interface FileHeader {
  path: string;
  /** The paths of the sources that the sites point into. */
  sources: string[];
  classes: [name: string, source: number, line: number, site: number][];
  follow?: FollowHeader | undefined;
  variables?: WatchedVariable[];
  /** Literals that the table's texts mask, and that values must not show either. */
  secrets?: string[];
}

/**
 * A file's table is this as one line of JSON, a line for each site, and then the sources' texts. It is
 * read only when a site is needed, which for most files is never.
 */
export interface TableHead extends Pick<LoadedModule, 'imports' | 'declares'> {
  textLengths: number[];
  /** Types that a compiler may evaluate. A hook would keep the import of a mere type alive. */
  unhooked: number[];
}
