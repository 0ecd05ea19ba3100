/** Sends each node to the rewrite for its kind. */
import * as ts from 'typescript';
import { rewriteClass } from './class.ts';
import { isSuperStatement } from './constructor.ts';
import { rewriteExpression } from './expression.ts';
import { rewriteFunction } from './function.ts';
import { Kind } from './kind.ts';
import { rewriteLoweredField } from './lowered-field.ts';
import type { Scope } from './scope.ts';
import {
  isEnumeration,
  rewriteAwait,
  rewriteCatch,
  rewriteDeclaration,
  rewriteEnumeration,
  rewriteReturn,
  rewriteThrow,
} from './statements.ts';
import { rewriteSuperStatement } from './super-call.ts';
import { hasModifier, isAssignment, isStep } from './syntax.ts';

/** A name that is evaluated for its value, and that may have hooks put before it. */
function isPlainValue(node: ts.Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (
    ts.isCallExpression(parent) ||
    ts.isNewExpression(parent) ||
    ts.isArrayLiteralExpression(parent)
  )
    return true;
  if (ts.isBinaryExpression(parent)) return parent.right === node;
  return (parent as { initializer?: ts.Node }).initializer === node;
}

export function visit(node: ts.Node, scope: Scope): ts.VisitResult<ts.Node> {
  switch (node.kind) {
    case Kind.Identifier:
      return scope.checksClasses && isPlainValue(node)
        ? rewriteExpression(node as ts.Expression, scope)
        : node;
    case Kind.ThisKeyword:
      return scope.thisUnready ? rewriteExpression(node as ts.Expression, scope) : node;
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression:
    case Kind.CallExpression:
    case Kind.NewExpression:
    case Kind.TaggedTemplateExpression:
    case Kind.ParenthesizedExpression:
    case Kind.NonNullExpression:
    case Kind.AsExpression:
    case Kind.ArrayLiteralExpression:
    case Kind.DeleteExpression:
      return rewriteExpression(node as ts.Expression, scope);
    case Kind.BinaryExpression:
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression:
      if (isAssignment(node) || isStep(node)) return rewriteExpression(node, scope);
      break;
    case Kind.YieldExpression:
      if ((node as ts.YieldExpression).asteriskToken && (node as ts.YieldExpression).expression)
        return rewriteExpression(node as ts.Expression, scope);
      break;
    case Kind.AwaitExpression:
      return rewriteAwait(node as ts.AwaitExpression, scope);
    case Kind.ExpressionStatement: {
      if (isSuperStatement(node) && scope.constructorFrame)
        return rewriteSuperStatement(node, scope, false);
      const lowered = rewriteLoweredField(node as ts.ExpressionStatement, scope);
      if (lowered) return lowered;
      break;
    }
    case Kind.ReturnStatement:
      return rewriteReturn(node as ts.ReturnStatement, scope);
    case Kind.ThrowStatement:
      return rewriteThrow(node as ts.ThrowStatement, scope);
    case Kind.CatchClause:
      return rewriteCatch(node as ts.CatchClause, scope);
    case Kind.VariableDeclaration:
      return rewriteDeclaration(node as ts.VariableDeclaration, scope);
    case Kind.ForOfStatement:
    case Kind.ForInStatement:
    case Kind.LabeledStatement:
      if (isEnumeration(node)) return rewriteEnumeration(node as ts.Statement, scope);
      break;
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
    case Kind.MethodDeclaration:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
      return rewriteFunction(node as ts.FunctionLikeDeclaration, scope);
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      return hasModifier(node, Kind.DeclareKeyword)
        ? node
        : rewriteClass(node as ts.ClassLikeDeclaration, scope);
    case Kind.JsxOpeningElement:
    case Kind.JsxSelfClosingElement:
      return ts.visitEachChild(
        node,
        (child) => (ts.isJsxAttributes(child) ? scope.visitor(child) : child),
        scope.file.context,
      );
    case Kind.ModuleDeclaration:
      if (hasModifier(node, Kind.DeclareKeyword)) return node;
      break;
    // Inside `with`, looking up a hook's name would reach the program's object.
    case Kind.WithStatement:
    case Kind.Decorator:
    case Kind.JsxClosingElement:
    case Kind.ExpressionWithTypeArguments:
    case Kind.EnumDeclaration:
    case Kind.InterfaceDeclaration:
    case Kind.TypeAliasDeclaration:
    case Kind.ImportDeclaration:
    case Kind.ExportDeclaration:
      return node;
  }
  if (
    node.kind <= Kind.LastToken ||
    (node.kind >= Kind.FirstTypeNode && node.kind <= Kind.LastTypeNode)
  )
    return node;
  return ts.visitEachChild(node, scope.visitor, scope.file.context);
}
