/** The sites that a class and a constructor function have in common. */
import * as ts from 'typescript';
import { MARKER } from '../runtime/protocol.ts';
import { text } from './emit.ts';
import { headerRange } from './function.ts';
import { valueParameters } from './locals.ts';
import type { ClassContext, Scope } from './scope.ts';
import type { LooseHints, Range } from './sites.ts';
import {
  containsNode,
  isMember,
  isSameFunction,
  isThis,
  nameOfMember,
  nameOfProperty,
} from './syntax.ts';

/** The constructor and the methods of its class that it calls on `this`, however indirectly. */
function setUpOf(node: ts.ClassLikeDeclaration): Set<ts.Node> {
  const found = new Set<ts.Node>(node.members.filter(ts.isConstructorDeclaration));
  const methods = node.members.filter(ts.isMethodDeclaration);
  const follow = (child: ts.Node): boolean => {
    const callee = ts.isCallExpression(child) && child.expression;
    const name = callee && isMember(callee) && isThis(callee.expression) && nameOfMember(callee);
    if (name)
      for (const method of methods) if (nameOfProperty(method.name) === name) found.add(method);
    return false;
  };
  for (const member of found) containsNode(member, follow, isSameFunction);
  return found;
}

export function newClassContext(
  node: ts.ClassLikeDeclaration | ts.FunctionLikeDeclaration,
  name: string | undefined,
  header: Range,
  { file, owner: outer }: Scope,
): ClassContext {
  const es5 = !ts.isClassLike(node);
  const privates = new Map<string, boolean>();
  for (const member of ts.isClassLike(node) ? node.members : []) {
    if (member.name && ts.isPrivateIdentifier(member.name))
      privates.set(member.name.text, ts.isPropertyDeclaration(member));
  }
  return {
    site: file.sites.add(
      'class',
      header,
      { name, es5 },
      { named: !!node.name, empty: es5 && !containsNode(node, isThis) },
    ),
    outer,
    nesting: outer ? outer.nesting + 1 : 0,
    es5,
    privates,
    members: [],
    setUp: ts.isClassLike(node) ? setUpOf(node) : new Set([node]),
  };
}

export function markerOf({ site, nesting }: ClassContext, { file }: Scope): ts.Expression {
  return text(`${MARKER}${file.id}:${site}:${nesting}:`);
}

/** Adds the sites of a constructor and its body. For an implicit one, `node` is the class's header. */
export function constructorSites(
  node: ts.FunctionLikeDeclaration | Range,
  owner: ClassContext,
  scope: Scope,
  hints: LooseHints = {},
): number {
  const { sites } = scope.file;
  const implicit = Array.isArray(node);
  const parameters = implicit
    ? undefined
    : valueParameters(node).map(({ name }) => nameOfProperty(name) ?? '');
  const facts = { owner: owner.site, implicit, parameters };
  const constructorSite = sites.add(
    'constructor',
    implicit ? node : headerRange(node, scope),
    facts,
    hints,
  );
  const bodySite = implicit ? undefined : sites.add('body', node.body!, { owner: owner.site });
  sites.amend(owner.site, {}, { constructorSite, bodySite });
  return constructorSite;
}
