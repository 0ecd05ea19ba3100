/** What the text of an object's classes says about a member. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { hasModifier, nameOfProperty } from '../../syntax/nodes.ts';
import { isAmbient, isParameterProperty, isWrittenConstructor } from '../../syntax/sites/class.ts';
import { writesIn } from '../record/writes-in.ts';
import type { Building } from '../record/log.ts';
import { type Code, type Key, nameOfKey } from '../values.ts';

/**
 * `promised`: by an initializer or a parameter property. `assigned`: by the constructor, or a method
 * that it calls. `declared`: without a value, or assigned by another method.
 */
export type Declared = 'promised' | 'assigned' | 'declared';

const RANKS: (Declared | undefined)[] = [undefined, 'declared', 'assigned', 'promised'];
const stronger = (a: Declared | undefined, b: Declared | undefined): Declared | undefined =>
  RANKS.indexOf(a) > RANKS.indexOf(b) ? a : b;

const byClass = new WeakMap<Code, Map<string, Declared | undefined>>();

function declarationsIn(node: Code): Map<string, Declared | undefined> {
  const known = byClass.get(node);
  if (known) return known;
  const members = new Map<string, Declared | undefined>();
  const add = (name: string | undefined, how: Declared): void =>
    void (name !== undefined && members.set(name, stronger(members.get(name), how)));
  for (const { name, isSetUp } of writesIn(node)) add(name, isSetUp ? 'assigned' : 'declared');
  for (const member of ts.isClassLike(node) ? node.members : []) {
    if (isWrittenConstructor(member))
      for (const { name } of member.parameters.filter(isParameterProperty))
        add(nameOfProperty(name), 'promised');
    if (!ts.isPropertyDeclaration(member) || isAmbient(member)) continue;
    const prefix = hasModifier(member, Kind.StaticKeyword) ? 'static ' : '';
    const name = nameOfProperty(member.name);
    add(name && prefix + name, member.initializer ? 'promised' : 'declared');
  }
  byClass.set(node, members);
  return members;
}

export function declarationOf({ chain, isStatic }: Building, key: Key): Declared | undefined {
  const name = (isStatic ? 'static ' : '') + nameOfKey(key);
  return chain.reduce<Declared | undefined>(
    (found, { source }) => stronger(found, source && declarationsIn(source.node).get(name)),
    undefined,
  );
}
