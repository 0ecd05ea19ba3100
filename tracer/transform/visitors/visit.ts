/** Sends each node to the visitor for its kind. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { makeWaitingEdits } from '../hooks.ts';
import { inlineScope, type Scope } from '../scope.ts';
import { hasModifier } from '../../syntax/nodes.ts';
import { visitClass } from './class.ts';
import { visitValue } from './expression.ts';
import { visitFunction } from './function.ts';
import { checkEnum } from './identifier.ts';
import { visitLoweredField } from './lowered-field.ts';
import {
  visitCatch,
  visitDeclaration,
  visitEnumeration,
  visitIf,
  visitReturn,
  visitSimpleStatement,
  visitThrow,
} from './statements.ts';
import { isSuperStatement, visitSuperStatement } from './super-call.ts';
import { isValueName } from '../../syntax/values.ts';

export function visitChildren(node: ts.Node, scope: Scope): void {
  ts.forEachChild(node, (child) => visit(child, scope));
  makeWaitingEdits(node, scope);
}

export function visit(node: ts.Node, scope: Scope): void {
  if (scope.file.isIgnored?.(node)) return;
  switch (node.kind) {
    case Kind.Identifier:
      return isValueName(node) ? visitValue(node as ts.Expression, scope) : undefined;
    case Kind.ThisKeyword:
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression:
    case Kind.CallExpression:
    case Kind.NewExpression:
    case Kind.TaggedTemplateExpression:
    case Kind.ParenthesizedExpression:
    case Kind.NonNullExpression:
    case Kind.AsExpression:
    case Kind.SatisfiesExpression:
    case Kind.ArrayLiteralExpression:
    case Kind.ObjectLiteralExpression:
    case Kind.DeleteExpression:
    case Kind.BinaryExpression:
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression:
    case Kind.YieldExpression:
    case Kind.AwaitExpression:
      return visitValue(node as ts.Expression, scope);
    case Kind.ExpressionStatement:
      if (isSuperStatement(node) && scope.constructorFrame)
        return visitSuperStatement(node, scope, false);
      if (visitLoweredField(node as ts.ExpressionStatement, scope)) return;
      return visitSimpleStatement(node, scope);
    case Kind.VariableStatement:
      if (hasModifier(node, Kind.DeclareKeyword)) return;
      return visitSimpleStatement(node, scope);
    case Kind.IfStatement:
      return visitIf(node as ts.IfStatement, scope);
    case Kind.ReturnStatement:
      return visitReturn(node as ts.ReturnStatement, scope);
    case Kind.ThrowStatement:
      return visitThrow(node as ts.ThrowStatement, scope);
    case Kind.CatchClause:
      return visitCatch(node as ts.CatchClause, scope);
    case Kind.VariableDeclaration:
      return visitDeclaration(node as ts.VariableDeclaration, scope);
    case Kind.ForOfStatement:
    case Kind.ForInStatement:
      return visitEnumeration(node as ts.ForInOrOfStatement, scope);
    case Kind.FunctionDeclaration:
    case Kind.FunctionExpression:
    case Kind.ArrowFunction:
    case Kind.MethodDeclaration:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
      return visitFunction(node as ts.FunctionLikeDeclaration, scope);
    case Kind.ClassDeclaration:
    case Kind.ClassExpression:
      if (hasModifier(node, Kind.DeclareKeyword)) return;
      return visitClass(node as ts.ClassLikeDeclaration, scope);
    case Kind.EnumDeclaration:
      return checkEnum(node as ts.EnumDeclaration, scope);
    case Kind.Decorator: {
      // Compilers that read decorators know them by their form, so only the arguments get hooks.
      const call = (node as ts.Decorator).expression;
      const inside = inlineScope(scope, { inDecorator: true });
      return ts.isCallExpression(call)
        ? call.arguments.forEach((each) => visit(each, inside))
        : undefined;
    }
    case Kind.JsxOpeningElement:
    case Kind.JsxSelfClosingElement:
      return visit((node as ts.JsxOpeningLikeElement).attributes, scope);
    case Kind.ModuleDeclaration:
      if (hasModifier(node, Kind.DeclareKeyword)) return;
      break;
    // Inside `with`, looking up a hook's name would reach the program's object.
    case Kind.WithStatement:
    case Kind.JsxClosingElement:
    case Kind.JsxNamespacedName:
    case Kind.ExpressionWithTypeArguments:
    case Kind.InterfaceDeclaration:
    case Kind.TypeAliasDeclaration:
    case Kind.ImportDeclaration:
    case Kind.ImportEqualsDeclaration:
    case Kind.ExportDeclaration:
      return;
  }
  const isType = node.kind >= Kind.FirstTypeNode && node.kind <= Kind.LastTypeNode;
  if (node.kind > Kind.LastToken && !isType) visitChildren(node, scope);
}
