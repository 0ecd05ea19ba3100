/** Code that lets a hook reach the object of `a.b[key].c` by itself, without running any of the program's. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { isMember, isThis, nameOfMember, privateNameOf, unwrap } from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { call, type Following, plainCall } from './context.ts';

export interface Path {
  root: string;
  steps: string[];
  /** Other tools know the code by its text, as a bundler knows `process.env.X` and Node `exports.x`. */
  keepsText: boolean;
}

/** Some are getters, but the platform's own. */
const STANDARD_GLOBALS = new Set('globalThis window self global process document'.split(' '));

/** Gives a private member to a hook. Undefined for an accessor, which it would run. */
export function privateReader(name: string, at: ts.Node): string | undefined {
  for (let node = at.parent; node; node = node.parent) {
    const declared = ts.isClassLike(node)
      ? node.members.find(
          (member) =>
            member.name && ts.isPrivateIdentifier(member.name) && member.name.text === name,
        )
      : undefined;
    if (declared) return ts.isAccessor(declared) ? undefined : `o=>o.${name}`;
  }
  return undefined;
}

/** A name whose value can be had again at no risk. */
export function localName(node: ts.Expression, { file }: Following): string | undefined {
  if (!ts.isIdentifier(node)) return undefined;
  const kind = file.bindings.resolve(node)?.kind;
  const mayBeErased =
    kind === 'erased' || kind === 'namespace' || (kind === 'import' && file.isTypeScript);
  return kind === undefined || mayBeErased ? undefined : node.text;
}

function rootOf(node: ts.Expression, following: Following): string | undefined {
  if (isThis(node)) return 'this';
  if (!ts.isIdentifier(node)) return undefined;
  const isGlobal = !following.file.bindings.resolve(node) && !STANDARD_GLOBALS.has(node.text);
  return (
    localName(node, following) ??
    plainCall(following, 'root', `()=>${node.text}`, isGlobal ? quote(node.text) : undefined)
  );
}

/** The value of a key such as `name`, `this.mode` or `on${name}`. */
function keyOf(expression: ts.Expression, following: Following): string | undefined {
  const node = unwrap(expression);
  const sum = (left: string | undefined, right: string | undefined): string | undefined =>
    left && right && plainCall(following, 'sum', left, right);
  if (ts.isStringLiteralLike(node)) return quote(node.text);
  if (ts.isNumericLiteral(node)) return node.text;
  if (ts.isBinaryExpression(node) && node.operatorToken.kind === Kind.PlusToken)
    return sum(keyOf(node.left, following), keyOf(node.right, following));
  if (ts.isTemplateExpression(node)) {
    return node.templateSpans.reduce<string | undefined>(
      (text, span) => sum(sum(text, keyOf(span.expression, following)), quote(span.literal.text)),
      quote(node.head.text),
    );
  }
  if (!isMember(node)) return rootOf(node, following);
  const object = privateNameOf(node) ? undefined : keyOf(node.expression, following);
  const step = object && stepOf(node, following);
  return step && plainCall(following, 'member', object, step);
}

export function computedStep(key: ts.Expression, following: Following): string | undefined {
  const value = keyOf(key, following);
  return value && plainCall(following, 'step', value);
}

function stepOf(node: ts.AccessExpression, following: Following): string | undefined {
  const name = nameOfMember(node);
  if (privateNameOf(node)) return privateReader(name!, node);
  if (name !== undefined) return quote(name);
  return computedStep((node as ts.ElementAccessExpression).argumentExpression, following);
}

/** Undefined if code has to run on the way, as in `find().c`. */
export function pathOf(expression: ts.Expression, following: Following): Path | undefined {
  const steps: string[] = [];
  let node = unwrap(expression);
  for (; isMember(node); node = unwrap(node.expression)) {
    const step = stepOf(node, following);
    if (step === undefined) return undefined;
    steps.unshift(step);
  }
  // Only `super.name` itself is a member of `this`.
  const isSuper = node.kind === Kind.SuperKeyword && steps.length === 1;
  const root = isSuper ? 'this' : rootOf(node, following);
  const keepsText = isSuper || (!isThis(node) && !localName(node, following));
  return root === undefined ? undefined : { root, steps, keepsText };
}

export const pathHook = (site: number, { root, steps }: Path, following: Following): string =>
  call(following, 'path', site, root, `[${steps.join(',')}]`);
