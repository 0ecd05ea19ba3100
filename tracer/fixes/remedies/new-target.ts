/**
 *     Object.setPrototypeOf(this, Base.prototype)   →   Object.setPrototypeOf(this, new.target.prototype)
 */
import * as ts from 'typescript';
import { unwrap } from '../../syntax/nodes.ts';
import { descendants, thisContainerOf } from '../../syntax/surroundings.ts';
import type { Finding } from '../../analysis/finding.ts';
import { refuse, replace, type Change } from '../change.ts';
import type { Project } from '../source/project.ts';

export function useNewTarget({ at }: Finding, project: Project): Change {
  const statement = project.find(at, ts.isExpressionStatement, 'call');
  const container = thisContainerOf(statement);
  // In a function that a subclass runs with `Base.call(this)`, it is undefined.
  if (!container || !ts.isConstructorDeclaration(container)) {
    refuse("`new.target` is only known in a class's constructor");
  }
  const [own, ...others] = descendants(statement)
    .filter(ts.isPropertyAccessExpression)
    .filter(({ name }) => name.text === 'prototype');
  const named = own && project.declarationsOf(own.expression);
  const isOwn = named?.some((each) => {
    const value = ts.isVariableDeclaration(each) && each.initializer;
    return (value ? unwrap(value) : each) === container.parent;
  });
  if (!own || !isOwn || others.length > 0) refuse("it does not set the class's own prototype");
  return { splices: [replace(own.expression, 'new.target')] };
}
