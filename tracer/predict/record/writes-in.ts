/** The assignments to `this` in the text of a class or a constructor function. */
import * as ts from 'typescript';
import {
  containsNode,
  isAssignment,
  isLogicalAssignment,
  isMember,
  isSameFunction,
  isThis,
  type Member,
  nameOfMember,
  unwrap,
} from '../../syntax/nodes.ts';
import { setUpOf } from '../../syntax/sites/class.ts';
import type { Code } from '../values.ts';

export interface OwnWrite {
  name: string;
  target: Member;
  /** It stands in the constructor, or in a method that this calls. */
  isSetUp: boolean;
}

const byClass = new WeakMap<Code, OwnWrite[]>();

export function writesIn(owner: Code): OwnWrite[] {
  const known = byClass.get(owner);
  if (known) return known;
  const writes: OwnWrite[] = [];
  const setUp = ts.isClassLike(owner) ? setUpOf(owner) : new Set<ts.Node>([owner]);
  const note = (node: ts.Node): void => {
    if (!isAssignment(node)) return;
    const target = unwrap(node.left);
    if (!isMember(target) || !isThis(unwrap(target.expression))) return;
    const name = nameOfMember(target);
    const fn = ts.findAncestor(node, (each) => !isSameFunction(each))!;
    if (name !== undefined)
      writes.push({ name, target, isSetUp: setUp.has(fn) && !isLogicalAssignment(node) });
  };
  containsNode(owner, note, (node) => !ts.isClassLike(node));
  writes.sort((a, b) => a.target.pos - b.target.pos);
  byClass.set(owner, writes);
  return writes;
}
