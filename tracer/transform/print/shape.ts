/** When a rewritten node can keep its original's text, and what that text then needs. */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';

/** In the order of the text. A list counts as one. */
export function childrenOf(node: ts.Node): (ts.Node | ts.NodeArray<ts.Node>)[] {
  const children: (ts.Node | ts.NodeArray<ts.Node>)[] = [];
  const add = (child: ts.Node | ts.NodeArray<ts.Node>): void => void children.push(child);
  ts.forEachChild(node, add, add);
  return children;
}

/** A field that loses `!` and gains a value has as many children as before, but not the same ones. */
export function isReshaped(node: ts.Node, original: ts.Node): boolean {
  return (
    ts.isPropertyDeclaration(original) &&
    !original.initializer &&
    !!(node as typeof original).initializer
  );
}

/** With a hook after `>`, TypeScript would read `f(a < b, c > (hook, this.d))` as a generic call. */
export function mayReadAsTypeArguments(
  node: ts.Node,
  original: ts.Node,
  text: string,
): node is ts.BinaryExpression {
  if (!ts.isBinaryExpression(node) || node.right === (original as typeof node).right) return false;
  const { kind, pos } = node.operatorToken;
  const closes =
    kind === Kind.GreaterThanToken ||
    kind === Kind.GreaterThanGreaterThanToken ||
    kind === Kind.GreaterThanGreaterThanGreaterThanToken;
  return closes && text.slice(ts.findAncestor(original, ts.isStatement)!.pos, pos).includes('<');
}

/** Whether a statement or class member relies on a line break or a brace to end it. */
export function lacksSemicolon(node: ts.Node, text: string): boolean {
  switch (node.kind) {
    case Kind.Block:
    case Kind.TryStatement:
    case Kind.SwitchStatement:
    case Kind.ClassDeclaration:
    case Kind.ClassStaticBlockDeclaration:
    case Kind.InterfaceDeclaration:
    case Kind.EnumDeclaration:
      return false;
    case Kind.FunctionDeclaration:
    case Kind.MethodDeclaration:
    case Kind.Constructor:
    case Kind.GetAccessor:
    case Kind.SetAccessor:
    case Kind.ModuleDeclaration:
      if ((node as ts.FunctionDeclaration).body) return false;
      break;
    case Kind.IfStatement: {
      const { thenStatement, elseStatement } = node as ts.IfStatement;
      return lacksSemicolon(elseStatement ?? thenStatement, text);
    }
    case Kind.ForStatement:
    case Kind.ForInStatement:
    case Kind.ForOfStatement:
    case Kind.WhileStatement:
    case Kind.LabeledStatement:
    case Kind.WithStatement:
      return lacksSemicolon((node as ts.LabeledStatement).statement, text);
  }
  return text[node.end - 1] !== ';';
}
