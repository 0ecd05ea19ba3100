import * as ts from 'typescript';
import { isStatic } from '../../syntax/class-members.ts';
import { hasModifier, outermost, unwrap } from '../../syntax/nodes.ts';
import { callTaking } from '../../syntax/surroundings.ts';
import type { Project } from './project.ts';

/** Whether an expression gives the very same value whenever it runs. */
export function isConstant(expression: ts.Node, project: Project): boolean {
  const node = unwrap(expression);
  const all = (parts: ts.Node[]): boolean => parts.every((part) => isConstant(part, project));
  if (ts.isLiteralExpression(node)) return !ts.isRegularExpressionLiteral(node);
  if (/^(true|false|null|undefined|NaN|Infinity)$/.test(node.getText())) return true;
  if (ts.isPrefixUnaryExpression(node)) return all([node.operand]);
  if (ts.isBinaryExpression(node)) return all([node.left, node.right]);
  if (ts.isTemplateExpression(node)) return all(node.templateSpans.map((span) => span.expression));
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node)) return false;
  return project.declarationsOf(node).some((declaration) => {
    if (ts.isVariableDeclaration(declaration)) {
      return (ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Constant) !== 0;
    }
    if (ts.isPropertyAssignment(declaration)) {
      const around = outermost(declaration.parent);
      const isFrozen = callTaking(around)?.expression.getText() === 'Object.freeze';
      return isFrozen || /\bas const\b/.test(around.getText().slice(declaration.parent.getWidth()));
    }
    const isFixedStatic =
      isStatic(declaration) && hasModifier(declaration, ts.SyntaxKind.ReadonlyKeyword);
    return isFixedStatic || ts.isEnumMember(declaration) || ts.isClassDeclaration(declaration);
  });
}
