/**
 * Variables that start with nothing, for a later step to fill. A use calls its hook only if it finds
 * nothing, and an assignment only the first time.
 *
 *     win.show()      →  (win == null && empty(site, win), win.show())
 *     win = open();   →  win = open(); hooks.ok[variable] || fill(site, win, variable);
 */
import * as ts from 'typescript';
import type { Use } from '../../trace/format.ts';
import {
  containsNode,
  endOfBranch,
  isMember,
  lastName,
  mayYieldAnonymousFunction,
  nameOfMember,
  outermost,
  unwrap,
} from '../../syntax/nodes.ts';
import { givesNothing, type Placeholder, runsOnce } from '../../syntax/placeholders.ts';
import { nameOfFunction } from '../../syntax/sites/function.ts';
import { useOf } from '../../syntax/use.ts';
import {
  afterVisiting,
  always,
  asStatement,
  hooksOf,
  type Prefix,
  quote,
  tap,
  unlessOk,
  untilOk,
} from '../hooks.ts';
import type { WatchedVariable } from '../../runtime/protocol.ts';
import type { Scope } from '../scope.ts';
import type { LooseFacts } from '../sites.ts';
import { siteOfFunction } from './function.ts';
import { isWatchedArgument, notePassed } from './passed.ts';
import { isCompared, spoilsIfUnset, throwsIfUnset } from '../../syntax/values.ts';

/** Where a value comes from: a variable of this file, or a name that another one exports. */
type Source = Placeholder | { name: string; from: string };

function watch(placeholder: Placeholder, { file }: Scope): WatchedVariable {
  const { name, at, isExportedByValue } = placeholder;
  let watched = file.variables.get(placeholder);
  if (!watched) {
    const binding = isExportedByValue ? 'copied' : 'variable';
    watched = [file.sites.add('write', at, { name, binding }), [name], []];
    file.variables.set(placeholder, watched);
  }
  return watched;
}

/** Code for a name, or for `exports.name`. */
function codeOf(node: ts.Node, scope: Scope): string {
  return isMember(node)
    ? `${codeOf(node.expression, scope)}[${quote(nameOfMember(node)!)}]`
    : scope.file.editor.copy(node as ts.Identifier);
}

/** For `db` and `store.db`, where that is a variable here or may be one in another of the project's files. */
function sourceOfName(node: ts.Expression, { file }: Scope): Source | undefined {
  const own = file.placeholders.of(node);
  if (own) return own;
  const binding = file.bindings.resolve(isMember(node) ? node.expression : node);
  const from = binding?.from;
  if (from === undefined || isMember(node) === (binding!.kind === 'import')) return undefined;
  const { propertyName } = binding!.declaration as ts.ImportSpecifier;
  const name = propertyName?.text ?? lastName(node);
  return name === undefined || from.startsWith('node:') ? undefined : { name, from };
}

/** For `getDb()`, which may only return a variable. */
function sourceOfCall(node: ts.Node, scope: Scope): Source | undefined {
  if (!ts.isCallExpression(node) || node.arguments.length > 0) return undefined;
  let callee = unwrap(node.expression);
  // (0, store_1.getDb)()
  if (ts.isBinaryExpression(callee)) callee = callee.right;
  const { bindings, placeholders } = scope.file;
  const binding = bindings.resolve(callee);
  if (!binding || binding.from !== undefined) {
    const source = sourceOfName(callee, scope);
    return source && 'from' in source ? source : undefined;
  }
  const { initializer } = binding.declaration as ts.VariableDeclaration;
  return binding.kind === 'parameter' || bindings.isReassigned(binding)
    ? undefined
    : placeholders.returnedBy(initializer ?? binding.declaration);
}

function useSite(node: ts.Node, source: Source, facts: LooseFacts[], scope: Scope): number {
  const [named, variable] =
    'from' in source
      ? [{ imported: source.name, from: source.from }, undefined]
      : [{}, watch(source, scope)[0]];
  const place = { owner: scope.owner?.site, within: siteOfFunction(scope) };
  return scope.file.sites.add('class-use', node, [named, place, ...facts], { source: variable });
}

const doesHarm = (node: ts.Node, use: Use): boolean =>
  throwsIfUnset(use) || (spoilsIfUnset(use) && !isCompared(node));

function observeUse(
  node: ts.Node,
  source: Source,
  facts: LooseFacts,
  scope: Scope,
  prefix: Prefix,
): void {
  const value = codeOf(node, scope);
  const { checkedUntil } = scope.fn;
  if (node.pos < (checkedUntil.get(`${value}==null`) ?? -1)) return;
  const use = useOf(node);
  const isPassed = isWatchedArgument(use, scope) && scope.mode === 'function';
  if (!isPassed && !doesHarm(node, use)) return;
  const site = useSite(
    node,
    source,
    [{ name: lastName(node as ts.Expression) }, facts, use],
    scope,
  );
  if (isPassed) return void prefix.push(notePassed(node, value, [site, value], scope));
  prefix.push(`${value}==null&&${always(scope, 'empty', site, value)}`);
  if (throwsIfUnset(use)) checkedUntil.set(`${value}==null`, endOfBranch(node));
}

/** `const db = getDb()` keeps what it got, whatever the variable gets later. */
function observeCopy(name: ts.Identifier, scope: Scope, prefix: Prefix): void {
  const { bindings, sites } = scope.file;
  const binding = bindings.resolve(name);
  if (binding?.kind !== 'variable' || !ts.isVariableDeclaration(binding.declaration)) return;
  const { initializer, end } = binding.declaration;
  const value = initializer && unwrap(initializer);
  const source = value && (sourceOfCall(value, scope) ?? sourceOfName(value, scope));
  if (!source || name.pos < end || bindings.isReassigned(binding)) return;
  const facts: LooseFacts = runsOnce(binding.scope)
    ? { binding: 'copied', declaredAt: sites.positionOf(binding.declaration)[1] }
    : {};
  observeUse(name, source, facts, scope, prefix);
}

/** `getDb().query()` has no variable to test, so the recorder looks at the one behind the function. */
function observeResult(callee: ts.Node, scope: Scope, prefix: Prefix): void {
  let call = outermost(callee).parent;
  if (ts.isBinaryExpression(call)) call = outermost(call).parent;
  const source = sourceOfCall(call, scope);
  const use = source && useOf(call);
  if (!use || !throwsIfUnset(use)) return;
  const site = useSite(call, source, [{ name: source.name }, use], scope);
  prefix.push(untilOk(scope, 'emptyResult', site, quote(source.name)));
}

/** `access` is the member that is read from the name, if any. */
export function observeVariable(
  name: ts.Identifier,
  access: ts.PropertyAccessExpression | undefined,
  scope: Scope,
  prefix: Prefix,
): void {
  const { placeholders, bindings } = scope.file;
  const longer = access && ts.isPropertyAccessExpression(access.parent) ? access.parent : undefined;
  // `db`, `exports.db` or `module.exports.db`.
  const node = (
    bindings.resolve(name) ? [name] : [access, longer].filter((each) => each !== undefined)
  ).find((each) => placeholders.of(each));
  if (node) return observeUse(node, placeholders.of(node)!, {}, scope, prefix);
  observeCopy(name, scope, prefix);
  observeResult(access ?? name, scope, prefix);
}

/** Lets other files' uses of `getDb()` find the variable that it returns. */
export function noteGetter(node: ts.FunctionLikeDeclaration, scope: Scope): void {
  const placeholder = scope.file.placeholders.returnedBy(node);
  const name = placeholder && nameOfFunction(node);
  if (name) watch(placeholder, scope)[1].push(name);
}

/** After the assignment's parts have been visited. */
export function observeFilling(node: ts.BinaryExpression, scope: Scope, prefix: Prefix): void {
  const { placeholders, sites, editor } = scope.file;
  const left = unwrap(node.left);
  const isPattern = ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left);
  const { parent } = outermost(node);
  const observe = (target: ts.Node): void => {
    const placeholder = placeholders.of(target);
    if (!placeholder || givesNothing(node.right)) return;
    // In `({ db: store } = …)`, `db` is a key.
    if (ts.isPropertyAssignment(target.parent) && target.parent.name === target) return;
    const [variable, , writes] = watch(placeholder, scope);
    const site = sites.add('write', node, {
      name: placeholder.name,
      within: siteOfFunction(scope),
    });
    writes.push(site);
    const fill = (value?: string): string =>
      unlessOk(scope, variable, 'fill', site, value, variable);
    if (ts.isExpressionStatement(parent))
      afterVisiting(parent, scope, () =>
        editor.surround(parent, '', asStatement([fill(codeOf(target, scope))], scope)),
      );
    // A function would lose its name if it were wrapped, and a pattern's error quotes its value.
    else if (isPattern || mayYieldAnonymousFunction(node.right)) prefix.push(fill());
    else {
      const test = (): string => `${hooksOf(scope)}&&!${hooksOf(scope)}.ok[${variable}]`;
      tap(node.right, scope, { name: 'fill', site, rest: [variable], test });
    }
  };
  if (isPattern) containsNode(left, observe);
  else observe(left);
}
