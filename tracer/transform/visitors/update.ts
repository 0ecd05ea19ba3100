/** `+=` and its like, `++` and `--`. */
import * as ts from 'typescript';
import { always, hook, hooksOf, isRecording, local, type Prefix } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import type { Scope } from '../scope.ts';
import { isMember, leftmost, type Member, privateNameOf, unwrap } from '../../syntax/nodes.ts';
import { split } from './expression.ts';
import { readSite, repeat } from './path.ts';
import { observeFromName } from './read.ts';
import { visit } from './visit.ts';
import {
  awaitsWrites,
  observeAfter,
  restOf,
  type Target,
  withTarget,
  writeSite,
} from './target.ts';
import { hasNumericKey } from '../../syntax/values.ts';

/** Code that reads the target for an update, and leaves its value in a variable. */
function readForUpdate(
  { node, key, receiver, args }: Target,
  scope: Scope,
  prefix: Prefix,
): string {
  const temp = local(scope, 'temp');
  const member = `${receiver}.${key as string}`;
  const use = { usage: 'update' as const };
  if (!privateNameOf(node)) {
    const site = readSite(node, key, use, scope);
    const test = `(${isRecording(scope)}||${temp}===void 0&&${hooksOf(scope)})`;
    return `${member},${test}&&${hook(scope, 'operand', site, temp, receiver)}`;
  }
  const path = { segments: [{ node, key, use }], args, pattern: undefined, endsFree: false };
  const site = observeFromName(unwrap(node.expression), receiver, path, scope, prefix)!;
  return `${member},${temp}===void 0&&${always(scope, 'unset', site, temp, receiver, ...args.list(scope))}`;
}

/** Whether an update can be written out as a read and a write, which shows the value that it reads. */
function canWriteOut(node: Member, scope: Scope): boolean {
  const isKnown = !ts.isIdentifier(leftmost(node)) || repeat(leftmost(node), scope) !== undefined;
  const isSimple = repeat(node.expression, scope) !== undefined;
  const isNamed = ts.isPropertyAccessExpression(node) && node.expression.kind !== Kind.SuperKeyword;
  return scope.mode === 'function' && isNamed && isKnown && (isSimple || !privateNameOf(node));
}

/**
 *     this.n += v  →  this.n = ($t = ($t = this.n, test, $t) + (v), write(site, $t, this), $t)
 *     this.n++     →  (this.n = ($t = this.n, test, $t0 = $t++, write(site, $t, this), $t), $t0)
 */
export function visitUpdate(
  node: ts.Expression,
  operand: ts.Expression,
  scope: Scope,
  prefix: Prefix,
): void {
  const member = unwrap(operand);
  const value = ts.isBinaryExpression(node) ? node.right : undefined;
  if (!isMember(member)) return value && visit(value, scope);
  const writesOut = canWriteOut(member, scope);
  split(operand, scope, { prefix, role: writesOut ? 'target' : 'reference' });
  withTarget(member, !hasNumericKey(member), scope, (target) => {
    if (value) visit(value, scope);
    if (!target || hasNumericKey(member)) return;
    if (!writesOut)
      return observeAfter(node, [[writeSite(target, node, value, scope), target]], scope);
    const temp = local(scope, 'temp');
    const read = readForUpdate(target, scope, prefix);
    const site = writeSite(target, node, value, scope);
    const write = `${awaitsWrites(scope)}&&${hook(scope, 'write', site, temp, ...restOf(target, scope))}`;
    const { editor } = scope.file;
    if (ts.isBinaryExpression(node)) {
      const operator = ts.tokenToString(node.operatorToken.kind)!.slice(0, -1);
      return editor.replace(node, [
        operand,
        `=(${temp}=(${temp}=${read},${temp})${operator}(`,
        node.right,
        `),${write},${temp})`,
      ]);
    }
    const operator = ts.tokenToString((node as ts.PrefixUnaryExpression).operator)!;
    const result = local(scope, 'temp', `${scope.fn.heldTemps}`);
    const step = ts.isPrefixUnaryExpression(node) ? operator + temp : temp + operator;
    editor.replace(node, [
      '(',
      operand,
      `=(${temp}=${read},${result}=${step},${write},${temp}),${result})`,
    ]);
  });
}
