/** `import()` fails in code from V8's code cache, and in what such code evaluates. */
import * as ts from 'typescript';
import {
  containsNode,
  isAssignment,
  isComma,
  isInvocation,
  isLogical,
  lastName,
  startOf,
} from '../../syntax/nodes.ts';

const SUSPICIOUS =
  /\bimport\s*[(/]|(?<!["'`])\b(?:eval|Function(?!\.prototype))\b|\b(?:Async)?(?:Generator)?Function\s*\(|\.constructor\(\s*['"`]|\}\s*\)*\.constructor\b/g;

/** `const Make = Function` and `Function.apply(…)`, but not `instanceof Function` or a type. */
function mayBeCalledLater(parent: ts.Node): boolean {
  if (ts.isPropertyAccessExpression(parent)) return parent.name.text !== 'prototype';
  if (ts.isBinaryExpression(parent))
    return isAssignment(parent) || isLogical(parent) || isComma(parent);
  return !ts.isTypeReferenceNode(parent);
}

function importsOrEvaluates(node: ts.Node, parent: ts.Node, syntax: ts.SourceFile): boolean {
  if (ts.isIdentifier(node))
    return node.text === 'eval' || (node.text === 'Function' && mayBeCalledLater(parent));
  // const Make = Object.getPrototypeOf(async function () {}).constructor;
  if (ts.isPropertyAccessExpression(node))
    return node.name.text === 'constructor' && containsNode(node.expression, ts.isFunctionLike);
  if (!isInvocation(node) || ts.isTaggedTemplateExpression(node)) return false;
  const { expression, arguments: [first] = [] } = node as ts.NewExpression;
  const name = lastName(expression) ?? '';
  return (
    expression.kind === ts.SyntaxKind.ImportKeyword ||
    /^(?:Async)?(?:Generator)?Function$/.test(name) ||
    (name === 'constructor' && !!first && /['"`]/.test(syntax.text[startOf(first, syntax)]!))
  );
}

/** The syntax tree, if there is one, tells code from the words in messages and in JSDoc's types. */
export function mayImport(text: string, syntax?: ts.SourceFile): boolean {
  const offsets = Array.from(text.matchAll(SUSPICIOUS), ({ index }) => index);
  if (!syntax || offsets.length === 0) return offsets.length > 0;
  const hasOne = ({ pos, end }: ts.Node): boolean => offsets.some((at) => at >= pos && at < end);
  return containsNode(
    syntax,
    (node, parent = syntax) => importsOrEvaluates(node, parent, syntax),
    hasOne,
  );
}
