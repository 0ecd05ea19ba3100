/** The variables that people and compilers keep `this` in. */
import * as ts from 'typescript';
import type { Binding, Bindings } from './bindings.ts';
import { Kind } from './kind.ts';
import { containsNode, isAssignment, isThis, unwrap } from './nodes.ts';

const known = new WeakMap<Binding, boolean>();

/** `_this = _super.call(this) || this; …; return _this;` is what a compiler makes of `super()`. */
function isReturned(binding: Binding, bindings: Bindings): boolean {
  const { body } = binding.scope as ts.FunctionLikeDeclaration;
  const last = body && ts.isBlock(body) ? body.statements.at(-1) : undefined;
  const isIt = (node: ts.Node): boolean => bindings.resolve(node) === binding;
  return !!last && ts.isReturnStatement(last) && containsNode(last, isIt);
}

function holdsThis(binding: Binding, bindings: Bindings): boolean {
  const givesThis = (value: ts.Expression | undefined): boolean => {
    const node = value && unwrap(value);
    if (!node || isThis(node)) return !!node;
    if (ts.isBinaryExpression(node))
      return node.operatorToken.kind === Kind.BarBarToken && isThis(node.right);
    const [first] = ts.isCallExpression(node) ? node.arguments : [];
    return !!first && isThis(first) && isBaseResult(node as ts.CallExpression);
  };
  // `const copy = clone(this); return copy;` is another object, and stands in a method.
  const isBaseResult = ({ expression }: ts.CallExpression): boolean =>
    ts.isFunctionDeclaration(binding.scope) &&
    bindings.resolve(expression)?.kind !== 'parameter' &&
    isReturned(binding, bindings);
  const { initializer } = binding.declaration as ts.VariableDeclaration;
  if (initializer && !givesThis(initializer)) return false;
  const targets = bindings.targetsOf(binding);
  return (
    (!!initializer || targets.length > 0) &&
    targets.every(({ parent }) => isAssignment(parent) && givesThis(parent.right))
  );
}

/** For `self`, after `const self = this`. */
export function isAliasOfThis(node: ts.Node, bindings: Bindings): boolean {
  const binding = bindings.resolve(node);
  if (binding?.kind !== 'variable' || !ts.isVariableDeclaration(binding.declaration)) return false;
  if (!known.has(binding)) known.set(binding, holdsThis(binding, bindings));
  return known.get(binding)!;
}
