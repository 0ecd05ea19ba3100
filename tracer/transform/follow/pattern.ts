/** Hooks for `{ member } = object`. A pattern keeps its text: libraries parse parameters, and errors quote it. */
import * as ts from 'typescript';
import {
  isAssignment,
  isMember,
  nameOfMember,
  nameOfProperty,
  outermost,
} from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { anchorOf, putAhead } from './anchor.ts';
import { atStartOf, call, type Following, plainCall, through } from './context.ts';
import { receiverHint } from './member.ts';
import { computedStep, type Path, pathHook, pathOf } from './path.ts';
import { keepMessage } from './replica.ts';
import { assignmentAround } from './target.ts';

export type Element = ts.BindingElement | ts.PropertyAssignment | ts.ShorthandPropertyAssignment;

/** The methods of an array that hand each item, from the first, to this parameter of a callback. */
const ITEM_PARAMETERS = new Map([
  ...'map flatMap filter forEach find findIndex some every'
    .split(' ')
    .map((name) => [name, 0] as const),
  ['reduce', 1],
]);

const keyOf = (element: Element): ts.Node =>
  (ts.isBindingElement(element) && element.propertyName) || element.name;

export function isPatternElement(node: ts.Node): node is Element {
  if (ts.isBindingElement(node))
    return ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
  const isProperty = ts.isPropertyAssignment(node) || ts.isShorthandPropertyAssignment(node);
  return isProperty && assignmentAround(node.parent) !== undefined;
}

function stepOf(element: Element, following: Following): string | undefined {
  const key = keyOf(element);
  const name = nameOfProperty(key);
  if (name !== undefined) return quote(name);
  return ts.isComputedPropertyName(key) ? computedStep(key.expression, following) : undefined;
}

const valueOf = ({ root, steps }: Path, following: Following): string =>
  steps.reduce((object, step) => plainCall(following, 'member', object, step), root);

/** The list that a loop or a callback takes its items from, and where it starts to. */
function iterationOf(holder: ts.Node): [list: ts.Expression, start: ts.Node] | undefined {
  if (!ts.isParameter(holder)) {
    const loop = holder.parent.parent;
    return ts.isForOfStatement(loop) && !loop.awaitModifier
      ? [loop.expression, loop.expression]
      : undefined;
  }
  const { parent: use } = outermost(holder.parent);
  if (!ts.isCallExpression(use) || !isMember(use.expression)) return undefined;
  const position = ITEM_PARAMETERS.get(nameOfMember(use.expression) ?? '') ?? -1;
  // Without a first value, `reduce` starts from the second item.
  const takesAll = holder.parent.parameters[position] === holder && use.arguments.length > position;
  return takesAll ? [use.expression.expression, use.expression] : undefined;
}

/** A parameter or a loop's variable: the hook comes afterwards, when the object may be out of reach. */
function followBound(element: ts.BindingElement, holder: ts.Node, following: Following): void {
  const body = ts.isParameter(holder)
    ? (holder.parent as ts.FunctionLikeDeclaration).body
    : ts.isCatchClause(holder.parent)
      ? holder.parent.block
      : (holder.parent.parent as Partial<ts.ForOfStatement>).statement;
  if (!body) return;
  const site = following.sites.add('read', element, { access: 'read' });
  const isTop = element.parent.parent === holder;
  const [list, start] = (isTop && iterationOf(holder)) || [];
  const path = list && pathOf(list, following);
  if (path?.steps.every((step) => !step.startsWith('o=>'))) {
    const hook = call(following, 'iterate', site, valueOf(path, following));
    putAhead(anchorOf(start!).node, hook, following);
  }
  const fn = holder.parent;
  const hasArguments =
    isTop &&
    ts.isParameter(holder) &&
    !ts.isArrowFunction(fn) &&
    !following.file.bindings.declares('arguments');
  const position = hasArguments
    ? (fn as ts.SignatureDeclaration).parameters
        .filter(({ name }) => nameOfProperty(name) !== 'this')
        .indexOf(holder)
    : -1;
  // A default hides what was read.
  const values =
    ts.isIdentifier(element.name) && !element.initializer ? `[${element.name.text}]` : '[]';
  const object = position < 0 ? undefined : `arguments[${position}]`;
  atStartOf(body, call(following, 'bound', site, values, object), following);
}

export function followElement(element: Element, following: Following): void {
  const name = nameOfProperty(keyOf(element));
  if (name !== undefined && name !== following.header.member) return;
  const steps: (string | undefined)[] = [];
  let holder: ts.Node = element;
  for (; isPatternElement(holder); holder = holder.parent.parent)
    steps.unshift(stepOf(holder, following));
  const isWhole = isAssignment(holder) && assignmentAround(holder.left) === holder;
  const source = isWhole
    ? (holder as ts.BinaryExpression).right
    : ts.isVariableDeclaration(holder)
      ? holder.initializer
      : undefined;
  if (!source) {
    const top = ts.findAncestor(
      holder,
      (each) => ts.isParameter(each) || ts.isVariableDeclaration(each),
    );
    if (name !== undefined && top && ts.isBindingElement(element))
      followBound(element, top, following);
    return;
  }
  const path = pathOf(source, following);
  if (steps.includes(undefined) || (!path && name === undefined)) return;
  const receiver = steps.length === 1 ? receiverHint(source) : {};
  const site = following.sites.add('read', element, { access: 'read', ...receiver });
  if (!path) {
    following.edits.wrap(source, through(following, 'path', site, `[${steps.join(',')}]`));
    return keepMessage(source, following);
  }
  const whole = { ...path, steps: [...path.steps, ...(steps as string[])] };
  putAhead(anchorOf(source).node, pathHook(site, whole, following), following);
}
