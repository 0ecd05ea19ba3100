/** Finds where a variable is used. Searching the text for its name is far quicker than walking the tree. */
import * as ts from 'typescript';
import { Kind } from './kind.ts';
import { isSameFunction } from './nodes.ts';

/** These bound the work for one read, whatever the size of the code around it. */
export const MAX_STEPS = 24;
export const CHARACTERS_SEARCHED = 2000;
const MAX_MENTIONS = 4;

/** The identifier that ends at `end`, if it stands for a variable's value there. */
function referenceAt(scope: ts.Node, end: number, name: string): ts.Node | undefined {
  let node = scope;
  const holdsIt = (child: ts.Node): ts.Node | undefined => (child.end >= end ? child : undefined);
  for (let child; (child = ts.forEachChild(node, holdsIt));) node = child;
  if (!ts.isIdentifier(node) || node.end !== end || node.text !== name) return undefined;
  const { parent } = node;
  const isName =
    (parent as ts.NamedDeclaration).name === node && !ts.isShorthandPropertyAssignment(parent);
  const isTarget =
    ts.isBinaryExpression(parent) &&
    parent.left === node &&
    parent.operatorToken.kind === Kind.EqualsToken;
  return isName || isTarget || ts.isTypeNode(parent) ? undefined : node;
}

/** The first answer that `visit` gives for a mention after `declaration`, in the same function. */
export function findMention<Answer>(
  name: string,
  declaration: ts.Node,
  visit: (reference: ts.Node, textBefore: string) => Answer | undefined,
): Answer | undefined {
  if (declaration.pos < 0) return undefined;
  let scope = declaration.parent;
  while (scope.parent && isSameFunction(scope)) scope = scope.parent;
  const start = declaration.end;
  const text = scope
    .getSourceFile()
    .text.slice(start, Math.min(scope.end, start + CHARACTERS_SEARCHED));
  let mentions = 0;
  for (
    let at = text.indexOf(name);
    at >= 0 && mentions < MAX_MENTIONS;
    at = text.indexOf(name, at + 1)
  ) {
    const end = at + name.length;
    if (/[\w$]/.test(text.charAt(at - 1) + text.charAt(end))) continue;
    const reference = referenceAt(scope, start + end, name);
    if (!reference) continue;
    mentions++;
    const answer = visit(reference, text.slice(0, at));
    if (answer !== undefined) return answer;
  }
  return undefined;
}
