/** Where in a file the transformer is, and what hooks can rely on there. */
import type ts from 'typescript';
import type { Bindings } from './bindings.ts';
import type { TransformOptions } from './options.ts';
import type { Sites } from './sites.ts';

export interface FileContext {
  source: ts.SourceFile;
  context: ts.TransformationContext;
  id: string;
  /** The variable that holds the file's hooks. */
  handle: string;
  sites: Sites;
  bindings: Bindings;
  isTypeScript: boolean;
  /** No other transformer follows; see flat.ts. */
  printsOnly: boolean;
  fields: TransformOptions['fields'];
  hasFields: boolean;
  /** A function asks for the hooks itself, as it may run before the file's top level. */
  needsLoader: boolean;
  visit(node: ts.Node, scope: Scope): ts.VisitResult<ts.Node>;
}

export interface ClassContext {
  site: number;
  outer: ClassContext | undefined;
  /** How many classes it lies in. */
  nesting: number;
  es5: boolean;
  /** Each private name, and whether reading it runs no code. */
  privates: Map<string, boolean>;
  /** The sites that say what a construction sets. */
  members: number[];
  /** The constructor, and the methods that it calls on `this`. */
  setUp: Set<ts.Node>;
}

export interface FunctionContext {
  node: ts.FunctionLikeDeclaration | ts.ClassStaticBlockDeclaration;
  /** `finally` closes the frame on any way out; `explicit` only at each return; `none` has no frame. */
  exit: 'finally' | 'explicit' | 'none';
  temps: Set<string>;
  constructs: boolean;
  definesClass: boolean;
}

export interface Place {
  /**
   * `top`: outside any function, where no construction is in progress. `initializer`: always in one.
   * `frame`: a function with a frame variable to test. `bare`: one without, or its parameters.
   */
  mode: 'top' | 'initializer' | 'frame' | 'bare';
  /** Undefined where there is no room for variables. */
  fn: FunctionContext | undefined;
  /** The nearest function that has its own `this`. */
  host: ts.FunctionLikeDeclaration | undefined;
  owner: ClassContext | undefined;
  /** The frame variable of the constructor that a super call here belongs to. */
  constructorFrame: string | undefined;
  /** `super()` may not have returned yet. */
  thisUnready: boolean;
  /** This code runs as part of defining or constructing a class, so the classes it uses are checked. */
  checksClasses: boolean;
}

export class Scope implements Place {
  readonly file: FileContext;
  mode: Place['mode'] = 'top';
  fn: Place['fn'];
  host: Place['host'];
  owner: Place['owner'];
  constructorFrame: Place['constructorFrame'];
  thisUnready = false;
  checksClasses = false;
  readonly visitor: (node: ts.Node) => ts.VisitResult<ts.Node>;

  constructor(file: FileContext) {
    this.file = file;
    this.visitor = (node) => file.visit(node, this);
  }

  with(changes: Partial<Place>): Scope {
    const { mode, fn, host, owner, constructorFrame, thisUnready, checksClasses } = this;
    const place: Place = { mode, fn, host, owner, constructorFrame, thisUnready, checksClasses };
    return Object.assign(new Scope(this.file), place, changes);
  }

  /** Reads and writes are worth a hook here. */
  get observes(): boolean {
    return this.mode !== 'top';
  }

  visit<Node extends ts.Node>(node: Node): Node {
    return this.visitor(node) as Node;
  }
}
