/** One pass over a file for the names that it declares. */
import * as ts from 'typescript';
import { appendTo } from '../trace/lists.ts';
import { allowsForMissing, linkIn } from './inheritance.ts';
import { Kind } from './kind.ts';
import {
  containsNode,
  forEachBoundName,
  hasModifier,
  isAssignment,
  isMember,
  isNullish,
  isSameFunction,
  isThis,
  lastName,
  nameOfMember,
  nameOfProperty,
  unwrap,
} from './nodes.ts';

export interface Binding {
  /**
   * `required`: holds what `require` returned, where `import` holds a member of that or an ES import.
   * `erased`: a const enum or a namespace, which may have no value when the program runs.
   */
  kind:
    | 'import'
    | 'namespace'
    | 'required'
    | 'class'
    | 'enum'
    | 'variable'
    | 'parameter'
    | 'function'
    | 'erased';
  declaration: ts.Node;
  /** The node in which the name is visible. */
  scope: ts.Node;
  /** The specifier that it is imported from. */
  from?: string | undefined;
}

/** The visitors look upwards, and a file that was only parsed has no parent links. */
function link(node: ts.Node, parent: ts.Node | undefined): void {
  if (parent) (node as { parent: ts.Node }).parent ??= parent;
}

function linkChildren(node: ts.Node): void {
  ts.forEachChild(node, (child) => link(child, node));
}

export class Bindings {
  /** Names that are used as constructors are: with `new`, `.prototype`, `extends` or `inherits`. */
  readonly constructed = new Set<string>();
  readonly called = new Set<string>();
  /** The names of functions that are run with `.call` or `.apply`, each with those calls. */
  readonly borrowed = new Map<string, ts.Node[]>();
  /** By a constructor function's name, what may be its bases. */
  readonly bases = new Map<string, string[]>();
  /** The members of `this` that some code allows to be missing. */
  readonly guarded = new Set<string>();
  /** The names of fields, and of members that are assigned on `this`. */
  readonly members = new Set<string>();
  /** The names of methods, and of members that a field or a constructor gives a value. */
  readonly setFromStart = new Set<string>();
  /** The names of `accessor` fields. */
  readonly accessors = new Set<string>();
  /** By function, the members that its body calls on `this`. */
  readonly ownCalls = new Map<ts.Node, string[]>();
  readonly imports: ts.StringLiteralLike[] = [];
  /** What the top level declares. Compiled CommonJS has `exports.name = …` for an exported constant. */
  readonly topLevel = new Map<string, Binding>();
  /** By name, the assignments to `exports.name`. */
  readonly exported = new Map<string, ts.BinaryExpression[]>();
  /** The last `module.exports = …`. */
  exportsAssignment: ts.BinaryExpression | undefined;
  /** Where the top level first calls one of the file's functions, or hands it out to be called. */
  firstOwnCall = Infinity;
  readonly #byName = new Map<string, Map<ts.Node, Binding>>();
  readonly #file: ts.SourceFile;
  /** The names that are assigned to, or declared again. */
  readonly #targets: ts.Node[] = [];
  #lastName: ts.Node | undefined;
  #lastBinding: Binding | undefined;
  #targetsByBinding: Map<Binding | undefined, ts.Node[]> | undefined;

  constructor(file: ts.SourceFile) {
    this.#file = file;
    const hasTypes = !(file.flags & ts.NodeFlags.JavaScriptFile);
    const isReal = (node: ts.Node): boolean => !hasTypes || !hasModifier(node, Kind.DeclareKeyword);
    const inspect = (node: ts.Node, parent?: ts.Node): void => {
      link(node, parent);
      if (node.kind <= Kind.LastToken) return;
      if (isReal(node)) this.#inspect(node);
      else linkChildren(node);
    };
    // `@Column({ length: 9 }) declare name: string` emits no field, but its decorator runs.
    const enters = (node: ts.Node): boolean => isReal(node) || ts.isPropertyDeclaration(node);
    containsNode(file, inspect, hasTypes ? enters : undefined);
    this.imports.sort((a, b) => a.pos - b.pos);
    const mayRun = (node: ts.Node): boolean => {
      const binding = this.resolve(node);
      const isCode = binding?.kind === 'function' || binding?.kind === 'class';
      return isCode && binding.scope === file && node.parent !== binding.declaration;
    };
    const first = file.statements.find(
      (node) => isSameFunction(node) && containsNode(node, mayRun),
    );
    if (first) this.firstOwnCall = first.pos;
  }

  /** Undefined for a global, which could be a getter. `at` is where the name is taken to stand. */
  resolve(node: ts.Node, at: ts.Node = node): Binding | undefined {
    // Several visitors ask about a name, one after the other.
    if (node === this.#lastName && at === node) return this.#lastBinding;
    const binding = this.#lookUp(node, at);
    if (at !== node) return binding;
    this.#lastName = node;
    return (this.#lastBinding = binding);
  }

  #lookUp(node: ts.Node, at: ts.Node): Binding | undefined {
    const scopes = node.kind === Kind.Identifier && this.#byName.get((node as ts.Identifier).text);
    if (!scopes) return undefined;
    const atTop = scopes.get(this.#file);
    if (atTop && scopes.size === 1) return atTop;
    for (let scope = at.parent; scope; scope = scope.parent) {
      const binding = scopes.get(scope);
      if (binding) return binding;
    }
    return atTop;
  }

  /** The names by which it is assigned to, or declared again. */
  targetsOf(binding: Binding): ts.Node[] {
    if (!this.#targetsByBinding) {
      this.#targetsByBinding = new Map();
      for (const name of this.#targets) appendTo(this.#targetsByBinding, this.resolve(name), name);
    }
    return this.#targetsByBinding.get(binding) ?? [];
  }

  isReassigned(binding: Binding): boolean {
    return this.targetsOf(binding).length > 0;
  }

  /** The value in `module.exports = { … }`. */
  get exportedLiteral(): ts.ObjectLiteralExpression | undefined {
    const value = this.exportsAssignment?.right;
    return value && ts.isObjectLiteralExpression(value) ? value : undefined;
  }

  /** `name`, for `exports.name` and `module.exports.name`. */
  exportedName(node: ts.Node): string | undefined {
    return isMember(node) && this.#isExports(node.expression) ? nameOfMember(node) : undefined;
  }

  #isExports(node: ts.Expression): boolean {
    const root = isMember(node) ? node.expression : node;
    const isNamed = lastName(node) === 'exports' && (root === node || lastName(root) === 'module');
    return isNamed && ts.isIdentifier(root) && !this.resolve(root);
  }

  declares(name: string): boolean {
    return this.#byName.has(name);
  }

  /** The specifier that an expression such as `Base`, `lib.Base` or `Mixin(Base)` takes its class from. */
  importedFrom(node: ts.Expression): string | undefined {
    const inner = unwrap(node);
    if (ts.isPropertyAccessExpression(inner)) return this.importedFrom(inner.expression);
    if (!ts.isCallExpression(inner)) return this.resolve(inner)?.from;
    return (
      requiredSpecifier(inner)?.text ??
      inner.arguments.map((argument) => this.importedFrom(argument)).find(Boolean) ??
      this.importedFrom(inner.expression)
    );
  }

  #declare(name: ts.Node | undefined, kind: Binding['kind'], scope: ts.Node, from?: string): void {
    if (!name || !ts.isIdentifier(name)) return;
    const declaration = name.parent;
    let scopes = this.#byName.get(name.text);
    if (!scopes) this.#byName.set(name.text, (scopes = new Map()));
    // A namespace may be merged into a class or a function.
    const known = scopes.get(scope);
    if (known && (known.kind !== 'erased' || kind === 'erased'))
      return void this.#targets.push(name);
    const binding = { kind, declaration, scope, from };
    scopes.set(scope, binding);
    if (scope.kind === Kind.SourceFile) this.topLevel.set(name.text, binding);
  }

  #declareAll(name: ts.BindingName, kind: Binding['kind'], scope: ts.Node, from?: string): void {
    // The children of a pattern get their parents only later.
    containsNode(name, link);
    forEachBoundName(name, (each) => this.#declare(each, kind, scope, from));
  }

  #declareVariable(node: ts.VariableDeclaration): void {
    const { parent, name } = node;
    const isLexical = ts.isCatchClause(parent) || parent.flags & ts.NodeFlags.BlockScoped;
    const scope = ts.isCatchClause(parent) ? parent : scopeAround(parent, !isLexical);
    const value = node.initializer && unwrap(node.initializer);
    const source = value && ts.isPropertyAccessExpression(value) ? value.expression : value;
    // const lib = require('./lib'); const { log } = lib;
    const whole = value && ts.isObjectBindingPattern(name) ? this.resolve(value, node) : undefined;
    const from =
      whole?.kind === 'required' ? whole.from : source && requiredSpecifier(source)?.text;
    const isWhole = source === value && ts.isIdentifier(name);
    this.#declareAll(
      name,
      from === undefined ? 'variable' : isWhole ? 'required' : 'import',
      scope,
      from,
    );
  }

  #inspect(node: ts.Node): void {
    const { name } = node as ts.NamedDeclaration;
    if (name) link(name, node);
    switch (node.kind) {
      case Kind.PropertyAccessExpression: {
        const { expression } = node as ts.PropertyAccessExpression;
        const { text } = name as ts.Identifier;
        if (text === 'prototype') this.#markConstructed(expression);
        else if (text === 'call' || text === 'apply')
          appendTo(this.borrowed, lastName(expression) ?? '', node);
        else if (isThis(expression) && allowsForMissing(node)) this.guarded.add(text);
        return;
      }
      case Kind.BinaryExpression:
        this.#addLink(node);
        return this.#inspectAssignment(node);
      case Kind.ForInStatement:
      case Kind.ForOfStatement: {
        const { initializer } = node as ts.ForOfStatement;
        return ts.isVariableDeclarationList(initializer)
          ? undefined
          : this.#addTargets(initializer);
      }
      case Kind.ImportDeclaration:
      case Kind.ExportDeclaration: {
        const from = runtimeSpecifier(node as ts.ImportDeclaration);
        return void (from && this.imports.push(from));
      }
      case Kind.ImportClause:
      case Kind.NamespaceImport:
      case Kind.ImportSpecifier: {
        const from = runtimeSpecifier(ts.findAncestor(node, ts.isImportDeclaration)!)?.text;
        if (from === undefined || (node as ts.ImportSpecifier).isTypeOnly) return;
        const kind = node.kind === Kind.NamespaceImport ? 'namespace' : 'import';
        return this.#declare(name, kind, this.#file, from);
      }
      case Kind.ImportEqualsDeclaration: {
        const { moduleReference: reference, isTypeOnly } = node as ts.ImportEqualsDeclaration;
        const from = ts.isExternalModuleReference(reference) && reference.expression;
        if (!from || isTypeOnly || !ts.isStringLiteral(from)) return;
        this.imports.push(from);
        return this.#declare(name, 'required', this.#file, from.text);
      }
      case Kind.VariableDeclaration:
        return this.#declareVariable(node as ts.VariableDeclaration);
      case Kind.Parameter:
        return this.#declareAll(name as ts.BindingName, 'parameter', node.parent);
      case Kind.ClassDeclaration:
        return this.#declare(name, 'class', scopeAround(node, false));
      case Kind.FunctionDeclaration:
        return this.#declare(name, 'function', scopeAround(node, false));
      case Kind.ClassExpression:
      case Kind.FunctionExpression:
        return this.#declare(name, 'function', node);
      case Kind.EnumDeclaration:
      case Kind.ModuleDeclaration: {
        const isKept = node.kind === Kind.EnumDeclaration && !hasModifier(node, Kind.ConstKeyword);
        return this.#declare(name, isKept ? 'enum' : 'erased', scopeAround(node, false));
      }
      case Kind.PropertyDeclaration:
        if (hasModifier(node, Kind.AccessorKeyword)) this.accessors.add(nameOfProperty(name) ?? '');
        return this.#addMember(
          nameOfProperty(name) ?? '',
          (node as ts.PropertyDeclaration).initializer,
        );
      case Kind.MethodDeclaration:
        return void this.setFromStart.add(nameOfProperty(name) ?? '');
      case Kind.NewExpression:
      case Kind.ExpressionWithTypeArguments:
        return this.#markConstructed((node as ts.NewExpression).expression);
      case Kind.CallExpression: {
        const call = node as ts.CallExpression;
        const callee = lastName(call.expression) ?? '';
        this.called.add(callee);
        this.#addOwnCall(call);
        this.#addLink(call);
        const from = callee === 'require' && requiredSpecifier(call);
        if (from) this.imports.push(from);
        if (/^_*(inherits|extends|createClass)/.test(callee))
          this.#markConstructed(call.arguments[0]);
      }
    }
  }

  #addLink(node: ts.Node): void {
    const [sub, base] = linkIn(node) ?? [];
    if (sub !== undefined && base !== undefined) appendTo(this.bases, sub, base);
  }

  #addTargets(pattern: ts.Node): void {
    containsNode(pattern, (child) => void this.#targets.push(child));
  }

  #inspectAssignment(node: ts.Node): void {
    if (!isAssignment(node)) return;
    if (!isMember(node.left)) return this.#addTargets(node.left);
    const { expression: object } = node.left;
    const name = nameOfMember(node.left);
    if (name === undefined) return;
    if (this.#isExports(object)) appendTo(this.exported, name, node);
    else if (this.#isExports(node.left)) this.exportsAssignment = node;
    const statement = node.parent;
    const isInConstructor = statement.parent?.parent?.kind === Kind.Constructor;
    if (isThis(object)) this.#addMember(name, isInConstructor ? node.right : undefined);
    const isExport =
      statement.parent === this.#file && ts.isIdentifier(object) && object.text === 'exports';
    if (isExport && !ts.isVoidExpression(node.right) && !isAssignment(node.right))
      this.topLevel.set(`exports.${name}`, {
        kind: 'variable',
        declaration: statement,
        scope: this.#file,
      });
  }

  #addOwnCall(call: ts.CallExpression): void {
    const callee = call.expression;
    const name = isMember(callee) && isThis(callee.expression) && nameOfMember(callee);
    if (!name) return;
    let inner: ts.Node = call;
    while (inner.parent && isSameFunction(inner.parent)) inner = inner.parent;
    const fn = inner.parent as ts.FunctionLikeDeclaration | undefined;
    if (fn?.body === inner) appendTo(this.ownCalls, fn, name);
  }

  #addMember(name: string, firstValue: ts.Expression | undefined): void {
    this.members.add(name);
    if (firstValue && !isNullish(firstValue)) this.setFromStart.add(name);
  }

  #markConstructed(node: ts.Expression | undefined): void {
    const name = node && lastName(node);
    if (name) this.constructed.add(name);
  }
}

/** The block that a declaration belongs to, or with `isHoisted`, the function. */
function scopeAround(node: ts.Node, isHoisted: boolean): ts.Node {
  for (let scope = node.parent; ; scope = scope.parent) {
    const { kind } = scope;
    const isOutermost =
      !scope.parent ||
      kind === Kind.ModuleBlock ||
      kind === Kind.ClassStaticBlockDeclaration ||
      !isSameFunction(scope);
    const isBlock =
      kind === Kind.Block || kind === Kind.CaseBlock || ts.isIterationStatement(scope, false);
    if (isOutermost || (isBlock && !isHoisted)) return scope;
  }
}

function runtimeSpecifier(
  node: ts.ImportDeclaration | ts.ExportDeclaration,
): ts.StringLiteral | undefined {
  const isErased = ts.isImportDeclaration(node)
    ? node.importClause?.phaseModifier
    : node.isTypeOnly;
  const from = node.moduleSpecifier;
  return from && !isErased && ts.isStringLiteral(from) ? from : undefined;
}

export function requiredSpecifier(node: ts.Node): ts.StringLiteralLike | undefined {
  if (!ts.isCallExpression(node) || !node.arguments[0]) return undefined;
  const [argument] = node.arguments;
  const callee = lastName(node.expression);
  if (callee === 'require') return ts.isStringLiteralLike(argument) ? argument : undefined;
  // Compilers wrap the call in a helper.
  return /import|interop|toESM/i.test(callee ?? '') ? requiredSpecifier(argument) : undefined;
}
