/** `import()` fails in code from V8's code cache, and in what such code evaluates. */
import * as ts from 'typescript';
import { containsNode, isInvocation, lastName, startOf } from '../../../transform/syntax.ts';

/** Types in JSDoc say `import('./x')` too. */
const COMMENTS = /(?<=^|[\s(])\/\*\*\s[^]*?\*\/|^[ \t]*\/\/.*/;
const SUSPICIOUS =
  /\bimport\s*\(|(?<!["'`])\beval\b|\b(?:Async)?(?:Generator)?Function\s*\(|\.constructor\(\s*['"`]/;
const SUSPICIOUS_IN_CODE = new RegExp(`${COMMENTS.source}|(${SUSPICIOUS.source})`, 'gm');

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
  if (!SUSPICIOUS.test(text)) return false;
  const offsets = [...text.matchAll(SUSPICIOUS_IN_CODE)].flatMap((match) =>
    match[1] ? match.index : [],
  );
  if (!syntax || offsets.length === 0) return offsets.length > 0;
  const hasOne = ({ pos, end }: ts.Node): boolean => offsets.some((at) => at >= pos && at < end);
  return containsNode(syntax, (node) => importsOrEvaluates(node, syntax), hasOne);
}
