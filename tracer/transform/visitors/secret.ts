/** Shows the recorder what the program gets for a secret's name, since that may go on under any other. */
import * as ts from 'typescript';
import { isName, suspicionOf } from '../../runtime/inspect/secret-names.ts';
import { Kind } from '../../syntax/kind.ts';
import { isMember, isThis, nameOfMember, unwrap } from '../../syntax/nodes.ts';
import { isLoaded, quote, tap } from '../hooks.ts';
import type { Scope } from '../scope.ts';

/** Compilers and bundlers know these calls by their form: `require`, `Symbol.for`, Svelte's `$state`. */
const KNOWN_BY_FORM = /^(?:require|import|super|Symbol|\$)/;

/** No error message quotes a value in these places. */
function isKept(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isVariableDeclaration(parent) || ts.isParameter(parent))
    return ts.isIdentifier(parent.name);
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) return parent.expression !== node;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === Kind.EqualsToken)
    return !ts.isArrayLiteralExpression(parent.left) && !ts.isObjectLiteralExpression(parent.left);
  switch (parent.kind) {
    case Kind.BinaryExpression:
    case Kind.ConditionalExpression:
    case Kind.ParenthesizedExpression:
    case Kind.NonNullExpression:
    case Kind.AsExpression:
    case Kind.TemplateSpan:
    case Kind.TemplateExpression:
    case Kind.ArrayLiteralExpression:
      return isKept(parent);
  }
  return (
    ts.isPropertyDeclaration(parent) ||
    ts.isPropertyAssignment(parent) ||
    ts.isReturnStatement(parent) ||
    ts.isArrowFunction(parent)
  );
}

const strong = (name: unknown): string | undefined =>
  typeof name === 'string' && suspicionOf(name) === 'any' ? name : undefined;

/** The name in `get('JWT_SECRET')` or `config.password`, also with `.trim()` after it. */
function askedName(expression: ts.Expression): string | undefined {
  for (let node = expression; ;) {
    // The recorder knows the names of the object's own members.
    if (isMember(node)) return isThis(node.expression) ? undefined : strong(nameOfMember(node));
    if (!ts.isCallExpression(node)) return undefined;
    const [first] = node.arguments;
    if (
      first &&
      ts.isStringLiteralLike(first) &&
      isName(first.text) &&
      suspicionOf(first.text) !== 'none'
    )
      return first.text;
    if (!isMember(node.expression)) return undefined;
    node = unwrap(node.expression.expression);
  }
}

/**
 *     get('JWT_SECRET')  →  ($t=get('JWT_SECRET'), $h&&$h.secret("JWT_SECRET", $t), $t)
 */
export function observeSecret(node: ts.Expression, scope: Scope): void {
  const outer = unwrap(node);
  const value = ts.isAwaitExpression(outer) ? unwrap(outer.expression) : outer;
  // `const password = read()`
  const variable =
    ts.isCallExpression(value) && ts.isVariableDeclaration(node.parent)
      ? node.parent.name
      : undefined;
  const name = askedName(value) ?? strong((variable as ts.Identifier | undefined)?.text);
  if (
    !name ||
    scope.inDecorator ||
    !isKept(node) ||
    KNOWN_BY_FORM.test(value.getText(scope.file.source))
  )
    return;
  tap(node, scope, { name: 'secret', site: quote(name), test: () => isLoaded(scope) });
}
