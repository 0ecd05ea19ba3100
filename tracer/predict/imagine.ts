/** Constructs each class as some caller might, with unknown arguments. */
import * as ts from 'typescript';
import { Kind } from '../syntax/kind.ts';
import { forEachBoundName, hasModifier, isSameFunction } from '../syntax/nodes.ts';
import { END_OF_LOADING, type Loader, type Module } from './modules/loader.ts';
import { giveUp } from './record/log.ts';
import { clock, type Code, Fn, type List, Obj, Unknown, type Value } from './values.ts';
import { makeFunction } from './walk/calls.ts';
import { defineClass } from './walk/classes.ts';
import { anyArguments, chainOf, instantiate } from './walk/construct.ts';
import { open } from './walk/escapes.ts';
import { attempt } from './walk/exits.ts';
import { frameFor, hoistedIn, type Scope } from './walk/scope.ts';
import { Walk } from './walk/walk.ts';

/** How many more paths through one class are written, each for an early read that the first left out. */
const MAX_DETOURS = 4;

/** The statements around it never ran, and they may have put anything on its prototype. */
function unfinished(walk: Walk, made: Value): Value {
  const prototype = made instanceof Fn && made.own('prototype');
  if (prototype instanceof Obj) open(walk, prototype, 'code');
  return made;
}

/** The variables around a node whose function never ran. Only its functions and classes are known. */
function scopeAround(
  walk: Walk,
  node: ts.Node,
  module: Module,
  scopes: Map<ts.Node, Scope>,
): Scope {
  const { parent } = node;
  if (ts.isSourceFile(parent)) return module.scope;
  let scope = scopes.get(parent);
  if (scope) return scope;
  const outer = scopeAround(walk, parent, module, scopes);
  scope = isSameFunction(parent) ? outer.child() : outer.child(frameFor(new Unknown()));
  scopes.set(parent, scope);
  const declare = ({ text }: ts.Identifier): void => void scope.declare(text, new Unknown());
  if (ts.isFunctionLike(parent))
    for (const { name } of parent.parameters) forEachBoundName(name, declare);
  const { initializer } = parent as Partial<ts.ForStatement>;
  if (initializer && ts.isVariableDeclarationList(initializer))
    for (const { name } of initializer.declarations) forEachBoundName(name, declare);
  if (!ts.isBlock(parent) && !ts.isModuleBlock(parent) && !ts.isCaseClause(parent)) return scope;
  const { vars, lexical, functions } = hoistedIn(parent.statements, !isSameFunction(parent.parent));
  for (const name of [...vars, ...lexical]) scope.declare(name, new Unknown());
  for (const each of functions)
    scope.declare(each.name?.text ?? '', unfinished(walk, makeFunction(walk, each, scope)));
  return scope;
}

/** Defines the classes of a module that loading did not, such as those in a callback. */
export function defineTheRest(loader: Loader, module: Module): void {
  const scopes = new Map<ts.Node, Scope>();
  for (const node of module.source.contents.classes) {
    if (loader.classes.has(node)) continue;
    loader.aside((walk) => {
      const scope = scopeAround(walk, node, module, scopes);
      if (loader.classes.has(node)) return undefined;
      const made = ts.isClassLike(node)
        ? defineClass(walk, node, scope)
        : makeFunction(walk, node, scope);
      if (ts.isClassDeclaration(node) && node.name && scope !== module.scope)
        scope.declare(node.name.text, made);
      return unfinished(walk, made);
    }, module);
  }
}

/** An abstract class, or a mixin, is constructed as a part of those that extend it. */
export const isOnlyABase = (node: Code, fn: Fn): boolean =>
  fn.isExtended && hasModifier(node, Kind.AbstractKeyword);

export function walkOnce(
  loader: Loader,
  fn: Fn,
  options: Partial<Pick<Walk, 'detour' | 'storage'>> = {},
  args?: List,
): Walk {
  const walk = Object.assign(new Walk(loader.realm, loader), options);
  clock.now = END_OF_LOADING;
  const mark = walk.heap.mark();
  walk.imaginedAt = mark.time;
  if (walk.detour) walk.doubts++;
  try {
    attempt(() => instantiate(walk, fn, args ?? anyArguments(chainOf(fn)), undefined));
  } finally {
    walk.heap.undo(mark);
  }
  return walk;
}

/** The ordinary path first. */
export function imagine(loader: Loader, fn: Fn): Walk[] {
  const walk = walkOnce(loader, fn);
  const { subject, facts } = walk.log.at(-1) ?? {};
  if (
    facts?.outcome !== 'returned' &&
    !walk.overflowing &&
    !walk.log.some(({ isEarly, op }) => isEarly || op === 'fault')
  ) {
    giveUp(walk, subject, 'it throws on the path that was walked');
    for (const entry of walk.log) entry.isAssumed = true;
  }
  const shown = new Set(walk.log.flatMap(({ isEarly, node }) => (isEarly ? node : [])));
  const detours = [...walk.detours].filter(([node]) => !shown.has(node)).slice(0, MAX_DETOURS);
  return [walk, ...detours.map(([, detour]) => walkOnce(loader, fn, { detour }))];
}
