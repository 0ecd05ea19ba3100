/** Prints the nodes that the transformer made. The factory has put in the parentheses that they need. */
import * as ts from 'typescript';
import { unicodeEscape } from '../../trace/printable.ts';
import { isFlat } from '../flat.ts';
import { Kind } from '../kind.ts';
import type { Writer } from './writer.ts';

export interface Output {
  readonly writer: Writer;
  readonly file: ts.SourceFile;
  node(node: ts.Node): void;
  list(nodes: readonly ts.Node[], separator: string): void;
  statements(nodes: readonly ts.Node[]): void;
}

/** In ASCII, so that it holds no line separator and means the same in a page of any encoding. */
function quote(text: string): string {
  return JSON.stringify(text).replace(/[\u0080-\uffff]/g, unicodeEscape);
}

function optional(out: Output, lead: string, node: ts.Node | undefined): void {
  if (!node) return;
  out.writer.write(lead);
  out.node(node);
}

function enclosed(out: Output, open: string, nodes: readonly ts.Node[], close: string): void {
  out.writer.write(open);
  out.list(nodes, ', ');
  out.writer.write(close);
}

function writeLeaf(node: ts.Node, writer: Writer): boolean {
  switch (node.kind) {
    case Kind.Identifier:
    case Kind.PrivateIdentifier:
    case Kind.NumericLiteral:
      writer.word(isFlat(node) ? node.code : (node as ts.Identifier).text);
      return true;
    case Kind.StringLiteral:
      writer.write(quote((node as ts.StringLiteral).text));
      return true;
  }
  if (node.kind < Kind.FirstKeyword || node.kind > Kind.LastKeyword) return false;
  writer.word(ts.tokenToString(node.kind)!);
  return true;
}

function writeExpression(node: ts.Node, out: Output): boolean {
  const { writer } = out;
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    out.node(node.left);
    writer.write(kind === Kind.CommaToken ? ', ' : ` ${ts.tokenToString(kind)} `);
    out.node(node.right);
  } else if (ts.isParenthesizedExpression(node)) {
    optional(out, '(', node.expression);
    writer.write(')');
  } else if (ts.isCallExpression(node)) {
    out.node(node.expression);
    enclosed(out, node.questionDotToken ? '?.(' : '(', node.arguments, ')');
  } else if (ts.isPropertyAccessExpression(node)) {
    out.node(node.expression);
    optional(out, node.questionDotToken ? '?.' : '.', node.name);
  } else if (ts.isVoidExpression(node) || ts.isTypeOfExpression(node)) {
    writer.word(ts.isVoidExpression(node) ? 'void' : 'typeof');
    optional(out, ' ', node.expression);
  } else if (ts.isMetaProperty(node)) {
    writer.word(`${ts.tokenToString(node.keywordToken)}.${node.name.text}`);
  } else if (ts.isElementAccessExpression(node)) {
    out.node(node.expression);
    enclosed(out, node.questionDotToken ? '?.[' : '[', [node.argumentExpression], ']');
  } else if (ts.isArrayLiteralExpression(node)) {
    enclosed(out, '[', node.elements, ']');
  } else if (ts.isObjectLiteralExpression(node)) {
    enclosed(out, '{', node.properties, '}');
  } else if (ts.isPropertyAssignment(node)) {
    out.node(node.name);
    optional(out, ': ', node.initializer);
  } else if (ts.isSpreadElement(node)) {
    optional(out, '...', node.expression);
  } else if (ts.isConditionalExpression(node)) {
    out.node(node.condition);
    optional(out, ' ? ', node.whenTrue);
    optional(out, ' : ', node.whenFalse);
  } else if (ts.isNewExpression(node)) {
    writer.word('new');
    optional(out, ' ', node.expression);
    enclosed(out, '(', node.arguments ?? [], ')');
  } else if (ts.isArrowFunction(node)) {
    enclosed(out, '(', node.parameters, ')');
    optional(out, ' => ', node.body);
  } else if (ts.isAsExpression(node)) {
    out.node(node.expression);
    optional(out, ' as ', node.type);
  } else return false;
  return true;
}

function writeStatement(node: ts.Node, out: Output): boolean {
  const { writer } = out;
  if (ts.isExpressionStatement(node)) {
    out.node(node.expression);
    writer.write(';');
  } else if (ts.isBlock(node)) {
    writer.write('{');
    out.statements(node.statements);
    writer.write(' }');
  } else if (ts.isVariableStatement(node)) {
    const { flags, declarations } = node.declarationList;
    writer.word(flags & ts.NodeFlags.Const ? 'const' : 'var');
    enclosed(out, ' ', declarations, ';');
  } else if (ts.isTryStatement(node)) {
    writer.word('try');
    optional(out, ' ', node.tryBlock);
    optional(out, ' ', node.catchClause);
    optional(out, ' finally ', node.finallyBlock);
  } else if (ts.isReturnStatement(node)) {
    writer.word('return');
    optional(out, ' ', node.expression);
    writer.write(';');
  } else if (ts.isCatchClause(node)) {
    writer.word('catch');
    optional(out, ' (', node.variableDeclaration);
    optional(out, ') ', node.block);
  } else return false;
  return true;
}

function writeDeclaration(node: ts.Node, out: Output): boolean {
  if (ts.isVariableDeclaration(node) || ts.isParameter(node)) {
    out.node(node.name);
    optional(out, ': ', node.type);
    optional(out, ' = ', node.initializer);
  } else if (ts.isObjectBindingPattern(node)) {
    enclosed(out, '{', node.elements, '}');
  } else if (ts.isPropertyDeclaration(node)) {
    out.list([...(node.modifiers ?? []), node.name], ' ');
    optional(out, '', node.questionToken);
    optional(out, ': ', node.type);
    optional(out, ' = ', node.initializer);
    out.writer.write(';');
  } else if (ts.isConstructorDeclaration(node)) {
    out.writer.word('constructor');
    enclosed(out, '(', node.parameters, ')');
    optional(out, ' ', node.body);
  } else if (ts.isClassExpression(node)) {
    out.writer.word('class');
    enclosed(out, ' { ', node.members, ' }');
  } else return false;
  return true;
}

let rarePrinter: ts.Printer | undefined;

export function writeNew(node: ts.Node, out: Output): void {
  const range = ts.getSourceMapRange(node);
  if (range.pos >= 0)
    out.writer.mark('kind' in range ? (range as ts.Node).getStart(out.file) : range.pos);
  if (
    writeLeaf(node, out.writer) ||
    writeExpression(node, out) ||
    writeStatement(node, out) ||
    writeDeclaration(node, out)
  )
    return;
  // Types, a decorator and the loader: few, and with none of the program's code in them.
  rarePrinter ??= ts.createPrinter({ newLine: ts.NewLineKind.LineFeed, removeComments: true });
  out.writer.lines(rarePrinter.printNode(ts.EmitHint.Unspecified, node, out.file));
}
