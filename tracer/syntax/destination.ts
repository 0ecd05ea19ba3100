/** Where a value ends up, together with all that is made from it. */
import * as ts from 'typescript';
import type { Ending, Use } from '../trace/format.ts';
import { Kind } from './kind.ts';
import { MAX_STEPS, mentionsOf } from './mentions.ts';
import {
  isAssignment,
  isComma,
  isInvocation,
  isMember,
  isThis,
  lastName,
  type Member,
  nameOfMember,
  nameOfProperty,
  unwrap,
} from './nodes.ts';

type Target = Member | ts.PropertyDeclaration;

interface Destination {
  /** Left out if the syntax does not tell. */
  ends: Ending | undefined;
  targets: Target[];
  /** The targets of an object that it was put into: `this.head` in `node.next = x; this.head = node`. */
  further: Target[];
}

/** Of several ways that a variable goes, the first of these counts. */
const ENDINGS = ['stored', 'returned', 'passed', undefined, 'tested', 'dropped'] as const;
const MAX_VARIABLES = 4;

const ending = (ends: Ending | undefined): Destination => ({ ends, targets: [], further: [] });

const known = new WeakMap<ts.Node, Destination>();

function ofVariable(name: ts.Node, declaration: ts.Node, depth: number): Destination {
  const found = known.get(name);
  if (found) return found;
  if (depth >= MAX_VARIABLES) return ending(undefined);
  const ways = ts.isIdentifier(name)
    ? mentionsOf(name.text, declaration).map((mention) => climb(mention, depth + 1))
    : [...((name as ts.BindingPattern).elements ?? [])]
        .filter(ts.isBindingElement)
        .map((element) => ofVariable(element.name, declaration, depth + 1));
  const destination = {
    ends: ENDINGS.find((ends) => ways.some((way) => way.ends === ends)),
    targets: [...new Set(ways.flatMap(({ targets }) => targets))],
    further: [...new Set(ways.flatMap(({ further }) => further))],
  };
  known.set(name, destination);
  return destination;
}

function ofAssignment(assignment: ts.BinaryExpression, depth: number): Destination {
  const target = unwrap(assignment.left);
  // `this.a = this.b = x`, `this.a = b = x`
  const outer = climb(assignment, depth + 1);
  if (!isMember(target))
    return outer.ends === 'stored' ? outer : ofVariable(target, assignment, depth);
  const holder = unwrap(target.expression);
  return {
    ends: 'stored',
    targets: [target, ...outer.targets],
    further: ts.isIdentifier(holder) ? ofVariable(holder, assignment, depth).targets : [],
  };
}

function climb(node: ts.Node, depth: number): Destination {
  let isPassed = false;
  for (let steps = 0; steps < MAX_STEPS && depth <= MAX_VARIABLES && node.parent; steps++) {
    const { parent } = node;
    switch (parent.kind) {
      case Kind.PropertyDeclaration:
        return { ends: 'stored', targets: [parent as ts.PropertyDeclaration], further: [] };
      case Kind.VariableDeclaration:
      case Kind.BindingElement:
      case Kind.Parameter:
        return ofVariable((parent as ts.VariableDeclaration).name, parent, depth);
      case Kind.ReturnStatement:
      case Kind.ArrowFunction:
        return ending('returned');
      case Kind.IfStatement:
      case Kind.WhileStatement:
      case Kind.DoStatement:
      case Kind.ForStatement:
      case Kind.SwitchStatement:
      case Kind.CaseClause:
        return ending('tested');
      case Kind.ExpressionStatement:
        return ending(isPassed ? 'passed' : 'dropped');
    }
    if (ts.isStatement(parent)) break;
    if (isComma(parent) && (parent as ts.BinaryExpression).left === node)
      return ending(isPassed ? 'passed' : 'dropped');
    if (isAssignment(parent)) {
      // `this.list[i] = 1` changes the list, while `this.count += 1` stores what it read.
      const isUpdate = parent.operatorToken.kind !== Kind.EqualsToken;
      return parent.right === node || isUpdate ? ofAssignment(parent, depth) : ending('passed');
    }
    isPassed ||= steps > 0 ? isInvocation(parent) : isArgument(node);
    node = parent;
  }
  return ending(undefined);
}

const isArgument = (node: ts.Node): boolean =>
  isInvocation(node.parent) && (node.parent as ts.CallExpression).expression !== node;

const nameOfTarget = (target: Target): string | undefined =>
  isMember(target) ? nameOfMember(target) : nameOfProperty(target.name);

function isSameMember(read: Member, target: Target): boolean {
  if (nameOfMember(read) === undefined || nameOfTarget(target) !== nameOfMember(read)) return false;
  const object = unwrap(read.expression);
  if (!isMember(target)) return isThis(object);
  const other = unwrap(target.expression);
  return other.kind === object.kind && lastName(other) === lastName(object);
}

function describe(use: Use, { ends, targets }: Destination): Use {
  const into = targets[0] && nameOfTarget(targets[0]);
  if (into !== undefined) use.into = into;
  else if (ends) use.ends = ends;
  return use;
}

/** Adds `into` or `ends`, and `feeds`. */
export function withDestination(use: Use, expression: ts.Node): Use {
  const destination = climb(expression, 0);
  const { targets, further } = destination;
  const isIt = (target: Target): boolean => isSameMember(expression as Member, target);
  if (isMember(expression) && (targets.some(isIt) || further.some(isIt))) use.feeds = true;
  return describe(use, destination);
}

/** For a parameter, or a name in a pattern. */
export function withDestinationOfName(use: Use, name: ts.Node, declaration: ts.Node): Use {
  return describe(use, ofVariable(name, declaration, 0));
}
