/** The site of a call to which the object is handed. */
import type ts from 'typescript';
import { isMember, lastName, unwrap } from '../nodes.ts';
import { dottedName } from '../use.ts';
import type { LooseFacts } from './place.ts';

const STORES = /^(push|unshift|add|set)$/;

export function escapeFacts({ expression }: ts.CallExpression | ts.NewExpression): LooseFacts {
  const name = lastName(expression);
  return {
    name,
    stores: isMember(unwrap(expression)) && STORES.test(name ?? ''),
    copies: dottedName(expression) === 'Object.assign',
  };
}
