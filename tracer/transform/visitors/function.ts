/** Functions, methods and accessors, and constructor functions of the old style. */
import * as ts from 'typescript';
import { always, hook, whileRecording } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import { isConstructorFunction, oldStyleBase, prototypeOwner } from '../../syntax/old-style.ts';
import { onlyExpression } from '../../syntax/placeholders.ts';
import { FunctionContext, functionScope, inlineScope, type Scope } from '../scope.ts';
import {
  containsNode,
  hasModifier,
  isInvocation,
  isMember,
  isSameFunction,
  isThis,
  lastName,
  nameOfMember,
  outermost,
  unwrap,
  valueParameters,
} from '../../syntax/nodes.ts';
import { declarations, enclose, fitsInTry, frameAround } from './body.ts';
import { constructorSites, finishClass, markerOf, newClassContext } from './class-context.ts';
import { noteGetter } from './placeholder.ts';
import { patternSites } from './pattern.ts';
import { visitReturnValue } from './statements.ts';
import { visit, visitChildren } from './visit.ts';
import {
  functionFacts,
  headerRange,
  kindOfFunction,
  nameOfFunction,
} from '../../syntax/sites/function.ts';
import { withoutDirectives } from '../../syntax/statements.ts';

type Fn = ts.FunctionLikeDeclaration;

/** Built-ins that call a function and never look at its text. */
const ITERATES = /^(map|flatMap|filter|forEach|find\w*|some|every|then)$/;

function functionSite(node: Fn, scope: Scope): number {
  const kind = kindOfFunction(node);
  const [facts, calls] = functionFacts(node, scope);
  const site = scope.file.sites.add(
    kind,
    headerRange(node, scope),
    [facts, calls, { owner: scope.owner?.site }],
    { ownerName: prototypeOwner(node) },
  );
  if (ts.isClassLike(node.parent) && ts.isAccessor(node)) scope.owner!.members.push(site);
  if (kind !== 'function') scope.fn.name = facts.name;
  return site;
}

/** The site of the function that is being visited. One with nothing else to observe gets it only now. */
export function siteOfFunction(scope: Scope): number | undefined {
  const { fn } = scope;
  if (fn.site === undefined && fn.node && ts.isFunctionLike(fn.node))
    fn.site = functionSite(fn.node, scope);
  return fn.site;
}

/** `nameOf(user => user.email)` parses its argument's text, which therefore has to stay as it is. */
export function isSelector(node: Fn, { file }: Pick<Scope, 'file'>): boolean {
  let value = onlyExpression(node);
  if (
    !value ||
    (!ts.isArrowFunction(node) && !ts.isFunctionExpression(node)) ||
    !isMember(unwrap(value))
  )
    return false;
  while (isMember((value = unwrap(value))) && nameOfMember(value) !== undefined)
    value = value.expression;
  if (
    file.bindings.resolve(value)?.scope !== node ||
    !node.parameters.every(({ name }) => ts.isIdentifier(name))
  )
    return false;
  const { parent } = outermost(node);
  if (ts.isCallExpression(parent))
    return (
      parent.expression !== outermost(node) && !ITERATES.test(lastName(parent.expression) ?? '')
    );
  const isExported =
    ts.isVariableDeclaration(parent) && hasModifier(parent.parent.parent, Kind.ExportKeyword);
  return (
    !isExported &&
    !ts.isPropertyDeclaration(parent) &&
    !prototypeOwner(node) &&
    !file.bindings.called.has(nameOfFunction(node) ?? ' ')
  );
}

/** Whether anything in it could touch an object, lead to code that does, or hand one to its caller. */
function isEventful(node: Fn): boolean {
  const acts = (child: ts.Node): boolean =>
    isMember(child) ||
    isInvocation(child) ||
    isThis(child) ||
    child.kind === Kind.ObjectBindingPattern ||
    child.kind === Kind.SpreadAssignment ||
    child.kind === Kind.ThrowStatement ||
    child.kind === Kind.CatchClause ||
    (child.kind === Kind.ReturnStatement &&
      (child as ts.ReturnStatement).expression?.kind === Kind.Identifier) ||
    ts.isClassLike(child);
  return (
    ts.isClassElement(node) ||
    ts.isIdentifier(node.body!) ||
    containsNode(node, acts, isSameFunction)
  );
}

/** Generators, and loops that await, leave and come back where no hook can follow. */
function isFrameless(node: Fn): boolean {
  if (node.asteriskToken) return true;
  const suspends = (child: ts.Node): boolean =>
    (ts.isForOfStatement(child) && !!child.awaitModifier) ||
    (ts.isVariableDeclarationList(child) &&
      (child.flags & ts.NodeFlags.AwaitUsing) === ts.NodeFlags.AwaitUsing);
  return hasModifier(node, Kind.AsyncKeyword) && containsNode(node.body!, suspends, isSameFunction);
}

/** Hooks for `function ({ kind }) {…}`, whose reads have happened by the time the body starts. */
export function destructuredParameters(node: Fn, scope: Scope): string {
  const viaCall = ts.isArrowFunction(node);
  const after = viaCall ? nameOfFunction(node) : undefined;
  if (scope.fn.isFrameless || (viaCall ? !after : scope.file.bindings.declares('arguments')))
    return '';
  const hooks = valueParameters(node).flatMap(({ name, dotDotDotToken }, position) => {
    if (!ts.isObjectBindingPattern(name) || dotDotDotToken) return [];
    const hints = { after, position, next: patternSites(name, undefined, scope) };
    const site = scope.file.sites.add('read', name, {}, hints);
    return `${viaCall ? whileRecording(scope, 'readPassed', site) : whileRecording(scope, 'read', site, `arguments[${position}]`)};`;
  });
  return hooks.join('');
}

/** `Lazy.prototype.write = function () { if (!this.state) Base.call(this); … }` */
function defersBase(node: Fn, { file: { bindings } }: Scope): boolean {
  const isElsewhere = (call: ts.Node): boolean => {
    const fn = ts.findAncestor(call, ts.isFunctionLike) as Fn | undefined;
    return !!fn && !isConstructorFunction(fn, bindings);
  };
  const bases = bindings.bases.get(nameOfFunction(node) ?? '') ?? [];
  return bases.some((base) => bindings.borrowed.get(base)?.some(isElsewhere));
}

/** Sets the function's site, and returns the code that opens its frame. */
function enterAsConstructor(node: Fn, scope: Scope): string {
  const { file, fn } = scope;
  const callsBase = containsNode(
    node.body!,
    (child) => !!oldStyleBase(child, file.bindings),
    isSameFunction,
  );
  if (!callsBase) file.sites.amendClass(scope.owner!.site, { defersBase: defersBase(node, scope) });
  fn.site = constructorSites(node, scope, { callsBase, next: [functionSite(node, scope)] });
  const args = file.bindings.declares('arguments') ? undefined : 'arguments';
  const enter = always(
    scope,
    'enterOrConstruct',
    fn.site,
    markerOf(scope),
    'new.target',
    args,
    'this',
  );
  return `(new.target||${file.names.hooks}.on)&&${enter}`;
}

function enterAsFunction(node: Fn, scope: Scope): string | undefined {
  const { file, fn } = scope;
  fn.site = functionSite(node, scope);
  const enter = hook(scope, 'enter', fn.site, ts.isArrowFunction(node) ? undefined : 'this');
  return fn.isFrameless ? undefined : `${file.names.hooks}.on&&${enter}`;
}

/** A function's decorators, computed name and parameters. */
export function visitSignature(
  node: Fn,
  outer: Scope,
  parameters: Scope,
  visitParameter: typeof visit = visitChildren,
): void {
  for (const modifier of (node as ts.MethodDeclaration).modifiers ?? []) visit(modifier, outer);
  if (node.name) visit(node.name, outer);
  for (const parameter of node.parameters) visitParameter(parameter, parameters);
}

export function visitFunction(node: Fn, outer: Scope): void {
  const { body } = node;
  const { file } = outer;
  if (!body || isSelector(node, outer)) return;
  // `() => Author` in a decorator is parsed by some libraries too.
  if (ts.isIdentifier(body) && outer.inDecorator) return;
  noteGetter(node, outer);
  const statements = ts.isBlock(body) ? withoutDirectives(body.statements) : [];
  const constructs = isConstructorFunction(node, file.bindings);
  const fn = new FunctionContext(node);
  fn.isFrameless = isFrameless(node);
  if (constructs || isEventful(node))
    fn.exit = fitsInTry(statements, node.parameters)
      ? 'finally'
      : fn.isFrameless
        ? 'none'
        : 'explicit';
  const scope = functionScope(outer, fn);
  scope.inDecorator = false;
  if (constructs)
    scope.owner = newClassContext(node, nameOfFunction(node), headerRange(node, outer), outer);
  if (!ts.isArrowFunction(node)) {
    scope.host = node;
    scope.thisUnready = false;
    scope.constructorFrame = constructs ? file.names.frame : undefined;
  }
  // A scope takes long to make, and most parameters hold no code.
  const hasCode = node.parameters.some(
    (each) => each.initializer || each.type || each.modifiers || !ts.isIdentifier(each.name),
  );
  visitSignature(
    node,
    outer,
    hasCode ? inlineScope(scope, { constructorFrame: undefined }) : scope,
  );

  const { count } = file.editor;
  const enter = constructs
    ? enterAsConstructor(node, scope)
    : fn.exit === 'none'
      ? undefined
      : enterAsFunction(node, scope);
  const parameters = fn.exit === 'none' ? '' : destructuredParameters(node, scope);
  if (ts.isBlock(body)) for (const statement of statements) visit(statement, scope);
  else visitReturnValue(body, scope);
  if (constructs) finishClass(scope.owner!, scope, {});
  if (fn.exit === 'none' && file.editor.count === count) return;

  const [before, after] = frameAround(ts.isBlock(body) ? statements.at(-1) : body, scope);
  // Tells "was never called" from "has not finished", should a member that it sets be used too early.
  const isSetUp =
    fn.site !== undefined && ts.isClassLike(node.parent) && hasModifier(node, Kind.AsyncKeyword);
  const started = isSetUp ? `${file.names.hooks}&&(${file.names.hooks}.ok[${fn.site}]=1);` : '';
  const head = declarations(enter, scope) + started + before + parameters;
  if (ts.isBlock(body))
    enclose(body, body.statements.length - statements.length, head, after, scope);
  else file.editor.wrap(body, `{${head}return `, `;${after}}`);
}
