/** Finds where a name is used, from one list for each file. */
import * as ts from 'typescript';
import { appendTo } from '../trace/lists.ts';
import { Kind } from './kind.ts';
import { containsNode, isMember, isSameFunction, lastName, outermost } from './nodes.ts';

/** These bound the work for one read, whatever the size of the code around it. */
export const MAX_STEPS = 24;
const MAX_MENTIONS = 6;

interface Mentions {
  /** Where each name stands for a variable's value. */
  variables: Map<string, ts.Node[]>;
  /** Where a member of each name is read or assigned. */
  members: Map<string, ts.Node[]>;
}

const known = new WeakMap<ts.SourceFile, Mentions>();

function isTarget(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isBinaryExpression(parent) &&
    parent.left === node &&
    parent.operatorToken.kind === Kind.EqualsToken
  );
}

/** The key in `Object.defineProperty(target, 'key', …)`. */
function isDefinedKey(node: ts.Node): boolean {
  const { parent } = node;
  return (
    ts.isCallExpression(parent) &&
    parent.arguments[1] === node &&
    lastName(parent.expression) === 'defineProperty'
  );
}

function mentionsIn(file: ts.SourceFile): Mentions {
  let mentions = known.get(file);
  if (mentions) return mentions;
  const { variables, members } = (mentions = { variables: new Map(), members: new Map() });
  containsNode(file, (node) => {
    const { kind, parent, text } = node as ts.MemberName | ts.StringLiteral;
    if (kind === Kind.StringLiteral) {
      if (parent && isDefinedKey(node)) appendTo(members, text, node);
    } else if ((kind !== Kind.Identifier && kind !== Kind.PrivateIdentifier) || !parent) return;
    else if ((parent as ts.NamedDeclaration).name !== node) {
      if (!isTarget(node) && !ts.isTypeNode(parent)) appendTo(variables, text, node);
    } else if (parent.kind === Kind.ShorthandPropertyAssignment) appendTo(variables, text, node);
    else if (isMember(parent)) appendTo(members, text, parent);
  });
  // The search takes the left side of a chain last.
  for (const lists of [variables, members])
    for (const list of lists.values()) list.sort((a: ts.Node, b: ts.Node) => a.end - b.end);
  known.set(file, mentions);
  return mentions;
}

function between(nodes: ts.Node[] | undefined, start: number, end: number): ts.Node[] {
  if (!nodes) return [];
  let first = 0;
  for (let past = nodes.length; first < past;) {
    const middle = (first + past) >> 1;
    if (nodes[middle]!.end > start) past = middle;
    else first = middle + 1;
  }
  return nodes.slice(first, first + MAX_MENTIONS).filter((node) => node.end <= end);
}

/** The first uses of a variable after `declaration`, in the same function. */
export function mentionsOf(name: string, declaration: ts.Node): ts.Node[] {
  if (declaration.pos < 0) return [];
  let scope = declaration.parent;
  while (scope.parent && isSameFunction(scope)) scope = scope.parent;
  return between(mentionsIn(scope.getSourceFile()).variables.get(name), declaration.end, scope.end);
}

/** The first uses of a member of this name, on any object, from `after` to the position `end`. */
export function mentionsOfMember(member: string, after: ts.Node, end: number): ts.Node[] {
  if (after.pos < 0) return [];
  return between(mentionsIn(after.getSourceFile()).members.get(member), after.end, end);
}

/** By `=`, or by `Object.defineProperty(target, 'member', …)`. */
export function assigns(member: string, after: ts.Node, end: number): boolean {
  return mentionsOfMember(member, after, end).some(
    (node) => !isMember(node) || isTarget(outermost(node)),
  );
}
