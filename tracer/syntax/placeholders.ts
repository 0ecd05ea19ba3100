/** A module's variables that start with nothing, for a later step to fill: `let win = null`. */
import * as ts from 'typescript';
import type { Binding, Bindings } from './bindings.ts';
import { Kind } from './kind.ts';
import { isAssignment, isNullish, isSameFunction, outermost, unwrap } from './nodes.ts';

export interface Placeholder {
  name: string;
  /** The name in its declaration, or the first `exports.name`. */
  at: ts.Node;
  /** `module.exports = { db }` hands out the first value, and no later one. */
  isExportedByValue: boolean;
}

/** The top level, or a function that is called where it stands, as a bundle's or a UMD wrapper's is. */
export function runsOnce(scope: ts.Node): boolean {
  if (ts.isSourceFile(scope)) return true;
  if (ts.isModuleBlock(scope)) return runsOnce(scope.parent.parent);
  const fn = ts.isBlock(scope) ? scope.parent : scope;
  const call = outermost(fn).parent;
  const isWrapper = (node: ts.Node): boolean =>
    ts.isFunctionExpression(node) || ts.isArrowFunction(node);
  if (!isWrapper(fn) || !ts.isCallExpression(call) || !isWrapper(unwrap(call.expression)))
    return false;
  return runsOnce(ts.findAncestor(call, (node) => !node.parent || !isSameFunction(node))!);
}

/** `exports.a = exports.b = void 0` gives both nothing. */
export function givesNothing(value: ts.Expression): boolean {
  const node = unwrap(value);
  return isAssignment(node) ? givesNothing(node.right) : isNullish(node);
}

/** The expression that is all of a function's body. */
export function onlyExpression({ body }: ts.FunctionLikeDeclaration): ts.Expression | undefined {
  if (!body || !ts.isBlock(body)) return body;
  const [only, other] = body.statements;
  return only && !other && ts.isReturnStatement(only) ? only.expression : undefined;
}

/** The assignment in which a name is a target, also inside a pattern. Undefined for a loop's variable. */
function assignmentTo(target: ts.Node): ts.Node | undefined {
  const found = ts.findAncestor(target, (node) => isAssignment(node) || ts.isStatement(node));
  return found && isAssignment(found) && target.end <= found.left.end ? found : undefined;
}

export class Placeholders {
  readonly #bindings: Bindings;
  readonly #known = new Map<Binding | string, Placeholder | undefined>();

  constructor(bindings: Bindings) {
    this.#bindings = bindings;
  }

  /** For a name, or for `exports.name`, which is what a compiler makes of `export let name`. */
  of(node: ts.Node): Placeholder | undefined {
    const key = this.#bindings.resolve(node) ?? this.#bindings.exportedName(node);
    if (key === undefined || (typeof key !== 'string' && key.kind !== 'variable')) return undefined;
    if (!this.#known.has(key))
      this.#known.set(key, typeof key === 'string' ? this.#ofExport(key) : this.#ofVariable(key));
    return this.#known.get(key);
  }

  /** The one in `function getDb() { return db; }`. */
  returnedBy(fn: ts.Node): Placeholder | undefined {
    const { asteriskToken, modifiers } = fn as ts.FunctionDeclaration;
    const isPlain = !asteriskToken && !modifiers?.some(({ kind }) => kind === Kind.AsyncKeyword);
    const value = isPlain && ts.isFunctionLike(fn) && onlyExpression(fn as ts.ArrowFunction);
    return value ? this.of(unwrap(value)) : undefined;
  }

  #ofVariable(binding: Binding): Placeholder | undefined {
    const { declaration, scope } = binding;
    if (!ts.isVariableDeclaration(declaration) || !ts.isIdentifier(declaration.name))
      return undefined;
    const { name, initializer, parent } = declaration;
    const startsEmpty =
      ts.isVariableStatement(parent.parent) && (!initializer || isNullish(initializer));
    if (!startsEmpty || !runsOnce(scope)) return undefined;
    const targets = this.#bindings.targetsOf(binding);
    if (targets.length === 0 || !targets.every(assignmentTo)) return undefined;
    return { name: name.text, at: name, isExportedByValue: this.#isExportedByValue(name.text) };
  }

  #isExportedByValue(name: string): boolean {
    const { exported, exportedLiteral } = this.#bindings;
    const isIt = (value: ts.Expression): boolean => (value as ts.Identifier).text === name;
    // With `export { db }`, a compiler repeats `exports.db = …` at each assignment.
    const [only, other] = (exported.get(name) ?? []).filter(({ right }) => !givesNothing(right));
    if (only) return !other && isIt(only.right) && ts.isSourceFile(only.parent.parent);
    return !!exportedLiteral?.properties.some((property) =>
      ts.isPropertyAssignment(property)
        ? isIt(property.initializer)
        : ts.isShorthandPropertyAssignment(property) && isIt(property.name),
    );
  }

  #ofExport(name: string): Placeholder | undefined {
    const assignments = this.#bindings.exported.get(name) ?? [];
    const isOutside = (node: ts.Node): boolean => !ts.findAncestor(node, ts.isFunctionLike);
    const [first] = assignments.filter(isOutside);
    const fills = assignments.filter(({ right }) => !givesNothing(right));
    // One that the top level fills is a constant, whose early use is a matter of cycles.
    if (!first || fills.length === 0 || fills.some(isOutside)) return undefined;
    return { name, at: first.left, isExportedByValue: false };
  }
}
