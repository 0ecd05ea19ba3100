/** What the transformer writes into a file, for the recorder to read. */
import type { Site, SiteKind } from '../trace/format.ts';

export const RECORDER_GLOBAL = '__initrace';

/**
 * Every constructor holds the text `MARKER file:site:nesting:`. It ties a class to its site through
 * `Function.prototype.toString`, so the class needs no property and no registration.
 */
export const MARKER = '@initrace:';

/** A member's name, or which of a hook's two key arguments holds it. */
export type PathKey = string | 0 | 1;

/** What a site tells the recorder beyond what goes into the trace. */
export interface SiteHints {
  /** The members between a hook's root argument and the object that the site is about. */
  path?: PathKey[];
  /** The key argument that holds the member's name. */
  slot?: 0 | 1;
  private?: true;
  /** Private read: the member is a method or an accessor, so the hook gets no value. */
  method?: true;
  /** Write: the value could be an object under construction. */
  escapes?: true;
  /** Read: the reads that go on from its value. Constructor function: its site as a plain function. */
  next?: number[];
  /** Read: it starts from the result of, or an argument to, the function of this name. */
  after?: string;
  /** Class: its constructor, that constructor's body, and its fields in order. */
  constructorSite?: number;
  bodySite?: number;
  fields?: number[];
  statics?: number[];
  parameterProperties?: number[];
  /** Field or static block: its place in the class's list. Parameter property: in the parameters. */
  order?: number;
  /** Field: it has no hook of its own. */
  silent?: true;
  /** Argument: the last one, so the super call (this site) starts after it. */
  opens?: number;
  /** Super: a statement of the constructor itself, where nothing can catch what it throws. */
  uncaught?: true;
  /** Function: `Name.prototype.f = …` gave it to this class. */
  ownerName?: string;
  /** Constructor function: its text calls a base. */
  callsBase?: true;
  /** Class: its name is written in its own header. */
  named?: true;
  /** Class: it has no parameter property and, if derived, starts with no field that lacks a hook. */
  plain?: true;
  /** Class: a constructor function that never mentions `this`. */
  empty?: true;
  /** `new`: the class is evaluated into `seen`. */
  probes?: true;
  /** Escape: the root argument is a function that gives the variable's value. */
  variable?: true;
  /** Write or escape: the receiver was made in the same function. */
  local?: true;
  /** Escape, or read of a destructured parameter: the argument's position. */
  position?: number;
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

export interface EncodedSource {
  path: string;
  /** In pieces, so that tools that search for words such as `process.env` leave it alone. */
  text: string[];
  imports: string[];
}
