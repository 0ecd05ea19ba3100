/** Hooks for code that reaches the member through its whole object: built-ins, spreads and `in`. */
import * as ts from 'typescript';
import type { Access } from '../../runtime/follow/protocol.ts';
import { literalKey, unwrap } from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { anchorOf } from './anchor.ts';
import { type Following, through } from './context.ts';
import { receiverHint } from './member.ts';
import { pathHook, pathOf } from './path.ts';
import { addEnd, keepOpen } from './target.ts';

/** They may change their first argument. */
const CHANGES =
  /^(Object\.(assign|definePropert(y|ies))|Reflect\.(set|defineProperty|deleteProperty))$/;
const COPIES = /^(Object\.(entries|values)|JSON\.stringify|structuredClone)$/;

function builtInOf({ expression: callee }: ts.CallExpression, { file }: Following): string {
  const root = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
  if (!ts.isIdentifier(root) || file.bindings.resolve(root)) return '';
  return root === callee
    ? root.text
    : `${root.text}.${(callee as ts.PropertyAccessExpression).name.text}`;
}

export function followObject(
  object: ts.Expression,
  at: ts.Node,
  access: Access,
  following: Following,
): void {
  if (ts.isSpreadElement(object) || ts.isObjectLiteralExpression(unwrap(object))) return;
  const site = following.sites.add('read', at, { access, ...receiverHint(object) });
  following.edits.wrap(object, through(following, 'at', site));
}

export function followCall(node: ts.CallExpression, following: Following): void {
  const { header, edits } = following;
  const [first, second, ...rest] = node.arguments;
  if (!first || ts.isSpreadElement(first) || header.member[0] === '#') return;
  const builtIn = builtInOf(node, following);
  const key = second && literalKey(unwrap(second));
  const hasName = header.member !== '';
  if (hasName && COPIES.test(builtIn)) return followObject(first, node, 'copy', following);
  if (builtIn === 'Reflect.get' && key === header.member)
    return followObject(first, node, 'read', following);
  if (hasName && builtIn === 'Object.assign')
    for (const source of node.arguments.slice(1)) followObject(source, node, 'copy', following);
  // A compiler turns a field into `__publicField(this, "member", value)`.
  const mayChange = key === undefined ? CHANGES.test(builtIn) : hasName && key === header.member;
  const isOpen = !ts.isOptionalChain(node) && node.expression.kind !== ts.SyntaxKind.SuperKeyword;
  if (!mayChange || !isOpen || anchorOf(node).quoted) return;
  const site = following.sites.add('write', node, { access: 'call', ...receiverHint(first) });
  const path = pathOf(first, following);
  // Node finds a file's exports by the text `Object.defineProperty(exports, "member"`.
  if (key !== undefined && path?.keepsText && path.steps.length === 0)
    edits.prefix(node, pathHook(site, { ...path, steps: [quote(header.member)] }, following));
  else edits.wrap(first, through(following, 'at', site));
  keepOpen(second ? [second, ...rest] : [], site, following);
  addEnd(node, site, following);
}
