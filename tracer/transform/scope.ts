/** Where in a file the transformer is, and what hooks can rely on there. */
import type ts from 'typescript';
import type { SiteHints, WatchedVariable } from '../runtime/protocol.ts';
import type { Binding, Bindings } from '../syntax/bindings.ts';
import type { Placeholder, Placeholders } from '../syntax/placeholders.ts';
import type { Editor } from './editor.ts';
import type { TransformOptions } from './options.ts';
import type { OriginalClasses } from './original-classes.ts';
import type { Sites } from './sites.ts';

/** The variables that an instrumented function may declare. */
export interface LocalNames {
  /** The file's hooks, or false where there are none. */
  hooks: string;
  /** What the enter hook gave; see Handle in the recorder. */
  frame: string;
  /** What the function returns. Still the hooks if it throws. */
  result: string;
  /** The site of the read that began last, and the object that it starts from. */
  pending: string;
  root: string;
  /** The object that the read around that one starts from: `a` in `a.send(b.c.d)`. */
  outerRoot: string;
  /** The members that the statement has passed to calls while they held nothing. */
  passed: string;
  /** A value that is used at once. With a number after it, one that is kept for longer. */
  temp: string;
  /** The constructor's frame, for a `super()` inside a closure. */
  constructorFrame: string;
  error: string;
}

export interface FileContext {
  source: ts.SourceFile;
  id: string;
  /** The variable that holds the file's hooks. */
  handle: string;
  names: LocalNames;
  editor: Editor;
  sites: Sites;
  bindings: Bindings;
  originals: OriginalClasses;
  isTypeScript: boolean;
  isIgnored: ((node: ts.Node) => boolean) | undefined;
  /** An importer in a cycle can call its functions before its top level has run. */
  isHoisted: boolean;
  fields: TransformOptions['fields'];
  hasFields: boolean;
  /** Constructor functions by name, for the methods that are put on their prototypes. */
  constructorFunctions: Map<string, ClassContext>;
  /** The sites that check whether a variable of the file's own is declared yet. */
  checks: Map<Binding, number[]>;
  /** Edits around a node that one of its parts asked for. They have to wait for those of the other parts. */
  waitingEdits: Map<ts.Node, (() => void)[]>;
  placeholders: Placeholders;
  variables: Map<Placeholder, WatchedVariable>;
  /** False spares each name the test for `process.env`. */
  mayUseProcess: boolean;
}

export interface ClassContext {
  site: number;
  outer: ClassContext | undefined;
  /** How many classes it lies in. */
  nesting: number;
  es5: boolean;
  privates: Map<string, NonNullable<SiteHints['private']>>;
  /** The sites that say what a construction sets. */
  members: number[];
  writes: number[];
  returns: NonNullable<SiteHints['returns']>;
  /** The constructor, and the methods that it calls on `this`. */
  setUp: Set<ts.Node>;
  /** For compiled code, the fields that its source declares. */
  original: Map<string, ts.PropertyDeclaration>;
}

/** The read that gave a variable its value. */
export interface Origin {
  site: number;
  root: ts.Expression;
  privates: Set<string>;
  /** It is a member of `this` that the file does not give a first value. */
  mayBeUnset: boolean;
}

export class FunctionContext {
  /** Undefined at the top level and in initializers. */
  readonly node: ts.FunctionLikeDeclaration | ts.ClassStaticBlockDeclaration | undefined;
  /** `finally` reports any way out, and `explicit` only a return. */
  exit: 'finally' | 'explicit' | 'none';
  /** It leaves and comes back where no hook can follow, as a generator does. */
  isFrameless = false;
  /** A `return` stands before the code being visited. */
  hasReturn = false;
  site: number | undefined;
  /** Of a method or a getter. */
  name: string | undefined;
  readonly locals = new Set<string>();
  /** How many numbered temporaries are in use. */
  heldTemps = 0;
  /** The read that is under way around the expression being visited, and its root unless that is `this`. */
  pending: { site: number; root: string | undefined } | undefined;
  /** How many arguments of the statement are watched. Undefined where none can be. */
  passedCount: number | undefined;
  /** What the exit hook needs to look into a pending read. */
  readsThis = false;
  readonly privates = new Set<string>();
  /** By declaration, the variables that hold a copy of a member. */
  readonly origins = new Map<ts.Node, Origin>();
  /** For each name, up to where in the text an earlier check of it has certainly run. */
  readonly checkedUntil = new Map<string, number>();

  constructor(node?: FunctionContext['node'], exit: FunctionContext['exit'] = 'none') {
    this.node = node;
    this.exit = exit;
  }
}

export interface Scope {
  file: FileContext;
  /**
   * `function`: a body, which has variables of its own. `top`: outside any function or class.
   * `inline`: an initializer, a parameter or a decorator, where hooks have to do without variables.
   */
  mode: 'function' | 'top' | 'inline';
  fn: FunctionContext;
  /** The nearest function that has its own `this`. */
  host: ts.FunctionLikeDeclaration | undefined;
  owner: ClassContext | undefined;
  /** The frame variable of the constructor that a super call here belongs to. */
  constructorFrame: string | undefined;
  /** `super()` may not have returned yet. */
  thisUnready: boolean;
  inDecorator: boolean;
}

/** A function's body. Written out, since a spread with changes takes many times as long. */
export const functionScope = (outer: Scope, fn: FunctionContext): Scope => ({
  file: outer.file,
  mode: 'function',
  fn,
  host: outer.host,
  owner: outer.owner,
  constructorFrame: outer.constructorFrame,
  thisUnready: outer.thisUnready,
  inDecorator: outer.inDecorator,
});

export function inlineScope(outer: Scope, changes?: Partial<Scope>): Scope {
  const scope = functionScope(outer, new FunctionContext());
  scope.mode = 'inline';
  return Object.assign(scope, changes);
}
