/** `import()` fails in code from V8's code cache, and in what such code evaluates. */
import * as ts from 'typescript';
import { containsNode, isInvocation, lastName, startOf } from '../../../transform/syntax.ts';

/** Types in JSDoc say `import('./x')` too. */
const COMMENTS = /(?<=^|[\s(])\/\*\*\s[^]*?\*\/|^[ \t]*\/\/.*/gm;
const SUSPICIOUS =
  /\bimport\s*\(|(?<!["'`])\beval\b|\b(?:Async)?(?:Generator)?Function\s*\(|\.constructor\(\s*['"`]/;

function importsOrEvaluates(node: ts.Node, syntax: ts.SourceFile): boolean {
  if (ts.isIdentifier(node)) return node.text === 'eval';
  if (!isInvocation(node) || ts.isTaggedTemplateExpression(node)) return false;
  const { expression, arguments: [first] = [] } = node as ts.NewExpression;
  const name = lastName(expression) ?? '';
  return (
    expression.kind === ts.SyntaxKind.ImportKeyword ||
    /^(?:Async)?(?:Generator)?Function$/.test(name) ||
    (name === 'constructor' && !!first && /['"`]/.test(syntax.text[startOf(first, syntax)]!))
  );
}

/** The syntax tree, if there is one, tells code from the words in a parser's messages. */
export function mayImport(text: string, syntax?: ts.SourceFile): boolean {
  if (!SUSPICIOUS.test(text) || !SUSPICIOUS.test(text.replace(COMMENTS, ''))) return false;
  return !syntax || containsNode(syntax, (node) => importsOrEvaluates(node, syntax));
}
