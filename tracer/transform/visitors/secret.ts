/** Shows the recorder what a call gives for a secret's name, since that may go on under any other. */
import * as ts from 'typescript';
import { isName, suspicionOf } from '../../runtime/inspect/secret-names.ts';
import { Kind } from '../../syntax/kind.ts';
import { unwrap } from '../../syntax/nodes.ts';
import { isLoaded, quote, tap } from '../hooks.ts';
import type { Scope } from '../scope.ts';

/** Compilers and bundlers know these calls by their form: `require`, `Symbol.for`, Svelte's `$state`. */
const KNOWN_BY_FORM = /^(?:require|import|super|Symbol|\$)/;

/** No error message quotes a value in these places. */
function isKept(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isVariableDeclaration(parent)) return ts.isIdentifier(parent.name);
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

/** `get('JWT_SECRET')`, or the call in `const password = read()`. */
function secretName(node: ts.Node, [first]: readonly ts.Expression[]): string | undefined {
  if (
    first &&
    ts.isStringLiteralLike(first) &&
    isName(first.text) &&
    suspicionOf(first.text) !== 'none'
  )
    return first.text;
  const { parent } = node;
  const name =
    ts.isVariableDeclaration(parent) && ts.isIdentifier(parent.name) ? parent.name.text : '';
  return name && suspicionOf(name) === 'any' ? name : undefined;
}

/**
 *     get('JWT_SECRET')  →  ($t=get('JWT_SECRET'), $h&&$h.secret("JWT_SECRET", $t), $t)
 */
export function observeSecret(node: ts.Expression, scope: Scope): void {
  const value = unwrap(node);
  const call = ts.isAwaitExpression(value) ? unwrap(value.expression) : value;
  if (!ts.isCallExpression(call) || scope.inDecorator) return;
  const name = secretName(node, call.arguments);
  if (!name || !isKept(node) || KNOWN_BY_FORM.test(call.getText(scope.file.source))) return;
  tap(node, scope, { name: 'secret', site: quote(name), test: () => isLoaded(scope) });
}
