/** The sites that a class and a constructor function have in common. */
import * as ts from 'typescript';
import { MARKER } from '../../runtime/protocol.ts';
import { quote } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import { prototypeOwner } from '../../syntax/old-style.ts';
import type { ClassContext, Scope } from '../scope.ts';
import type { LooseFacts, LooseHints, Range } from '../sites.ts';
import { containsNode, hasModifier, isThis } from '../../syntax/nodes.ts';
import { addOriginalFields } from './field.ts';
import { constructorFacts, headerRange } from '../../syntax/sites/function.ts';
import { nameBehindExports, setUpOf } from '../../syntax/sites/class.ts';

export function newClassContext(
  node: ts.ClassLikeDeclaration | ts.FunctionLikeDeclaration,
  given: string | undefined,
  header: Range,
  scope: Scope,
): ClassContext {
  const { file, owner: outer } = scope;
  const es5 = !ts.isClassLike(node);
  const position = file.sites.positionOf(header);
  const original = file.originals.at(position, given, !es5);
  const name =
    original.name ?? (given === 'exports' ? nameBehindExports(node, file.sites.modulePath) : given);
  const privates: ClassContext['privates'] = new Map();
  for (const member of es5 ? [] : node.members) {
    if (!member.name || !ts.isPrivateIdentifier(member.name)) continue;
    const runsCode = ts.isAccessor(member) || hasModifier(member, Kind.AccessorKeyword);
    privates.set(
      member.name.text,
      runsCode ? 'accessor' : ts.isMethodDeclaration(member) ? 'method' : 'field',
    );
  }
  const hints = {
    named: !!node.name || name !== given,
    topLevel: scope.mode === 'top',
    empty: es5 && !containsNode(node, isThis),
  };
  const context: ClassContext = {
    site: file.sites.add('class', position, { name, es5 }, hints),
    outer,
    nesting: outer ? outer.nesting + 1 : 0,
    es5,
    privates,
    members: [],
    writes: [],
    returns: [],
    setUp: es5 ? new Set([node]) : setUpOf(node),
    original: original.fields,
  };
  if (es5 && given) file.constructorFunctions.set(given, context);
  return context;
}

/** The lists are shared, since methods may be put on a constructor function's prototype further down. */
export function finishClass(
  owner: ClassContext,
  scope: Scope,
  facts: LooseFacts,
  hints: LooseHints = {},
): void {
  const { site, members, writes, returns } = owner;
  addOriginalFields(owner, scope);
  scope.file.sites.amendClass(site, { ...facts, members }, { ...hints, writes, returns });
}

/** The class of which `this` is an instance here. */
export function classOfThis({ host, owner, file }: Scope): ClassContext | undefined {
  if (!host || owner?.setUp.has(host)) return owner;
  if (ts.isClassLike(host.parent)) return hasModifier(host, Kind.StaticKeyword) ? undefined : owner;
  // function () { self.ready = true }, inside a constructor or a method.
  return file.constructorFunctions.get(prototypeOwner(host) ?? '') ?? owner;
}

export function markerOf({ owner, file }: Scope, suffix: string = ''): string {
  return quote(`${MARKER}${file.id}:${owner!.site}:${owner!.nesting}:${suffix}`);
}

/** Adds the sites of a constructor and its body. For an implicit one, `node` is the class's header. */
export function constructorSites(
  node: ts.FunctionLikeDeclaration | Range,
  scope: Scope,
  hints: LooseHints = {},
): number {
  const { sites } = scope.file;
  const owner = scope.owner!.site;
  if (Array.isArray(node)) {
    const constructorSite = sites.add('constructor', node, { owner, implicit: true });
    sites.amendClass(owner, {}, { constructorSite });
    return constructorSite;
  }
  const facts = [{ owner }, constructorFacts(node, scope)];
  const constructorSite = sites.add('constructor', headerRange(node, scope), facts, hints);
  sites.amendClass(
    owner,
    {},
    { constructorSite, bodySite: sites.add('body', node.body!, { owner }) },
  );
  return constructorSite;
}
