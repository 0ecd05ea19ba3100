/** Variables, and the function that they belong to. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { forEachBoundName, hasModifier } from '../../syntax/nodes.ts';
import type { Module } from '../modules/loader.ts';
import { type Absent, Cell, type Fn, type List, type Obj, type Value } from '../values.ts';
import type { Walk } from './walk.ts';

export class Variable extends Cell<Value | Absent> {
  /** An import, or a member of a namespace, which stands for something elsewhere. */
  link: ((walk: Walk) => Cell<unknown>) | undefined;
  /** It got its value from a `require` of a module that was still loading. */
  isFromCycle = false;
  isConstant = false;
  /** It is unset only because the import has become a `require`, so reading it does not throw. */
  isLenient = false;
}

/** What a function shares with the arrow functions in it. */
export interface Frame {
  /** Absent until `super()` has returned. */
  self: Cell<Value | Absent>;
  fn?: Fn | undefined;
  home?: Obj | undefined;
  args?: List | undefined;
  newTarget?: Fn | undefined;
  /** In a constructor: the object, even before `super()`, and the values for its parameter properties. */
  object?: Obj;
  parameterProperties?: (readonly [ts.ParameterDeclaration, Value])[];
}

export class Scope {
  readonly variables = new Map<string, Variable>();
  /** Of a namespace or an enum: the object that has its exports. */
  exports: Obj | undefined;

  constructor(
    readonly module: Module,
    readonly frame: Frame,
    readonly parent?: Scope,
  ) {}

  child(frame: Frame = this.frame): Scope {
    return new Scope(this.module, frame, this);
  }

  declare(name: string, value: Value | Absent): Variable {
    const variable = new Variable(value);
    this.variables.set(name, variable);
    return variable;
  }

  find(name: string): Cell<unknown> | undefined {
    return this.variables.get(name) ?? this.exports?.slots.get(name) ?? this.parent?.find(name);
  }
}

export interface Hoisted {
  vars: string[];
  lexical: string[];
  functions: ts.FunctionDeclaration[];
}

const hoistedByBlock = new WeakMap<object, Hoisted>();

function addVars(node: ts.Node, names: string[]): void {
  if (ts.isVariableDeclarationList(node)) {
    if (node.flags & ts.NodeFlags.BlockScoped || hasModifier(node.parent, Kind.DeclareKeyword))
      return;
    for (const { name } of node.declarations)
      forEachBoundName(name, ({ text }) => names.push(text));
    return;
  }
  const { kind } = node;
  const holdsStatements =
    (kind >= Kind.FirstStatement && kind <= Kind.LastStatement) ||
    kind === Kind.Block ||
    kind === Kind.CaseBlock ||
    kind === Kind.CaseClause ||
    kind === Kind.DefaultClause ||
    kind === Kind.CatchClause;
  if (holdsStatements) ts.forEachChild(node, (child) => addVars(child, names));
}

/** The names that exist from the start of a block. `vars` only if it is the body of a function or a file. */
export function hoistedIn(statements: readonly ts.Statement[], isBody: boolean): Hoisted {
  let hoisted = hoistedByBlock.get(statements);
  if (hoisted) return hoisted;
  const { vars, lexical, functions } = (hoisted = {
    vars: [],
    lexical: [],
    functions: [],
  } as Hoisted);
  for (const node of statements) {
    if (hasModifier(node, Kind.DeclareKeyword)) continue;
    if (isBody) addVars(node, vars);
    if (ts.isFunctionDeclaration(node) && node.body) functions.push(node);
    else if (ts.isClassDeclaration(node) || ts.isEnumDeclaration(node))
      lexical.push(node.name?.text ?? 'default');
    else if (ts.isModuleDeclaration(node)) lexical.push(node.name.text);
    else if (ts.isVariableStatement(node) && node.declarationList.flags & ts.NodeFlags.BlockScoped)
      for (const { name } of node.declarationList.declarations)
        forEachBoundName(name, ({ text }) => lexical.push(text));
  }
  hoistedByBlock.set(statements, hoisted);
  return hoisted;
}

export const frameFor = (self: Value | Absent, home?: Obj): Frame => ({
  self: new Cell(self),
  home,
});
