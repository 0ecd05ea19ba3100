/** A class's constructor, written or implicit. */
import * as ts from 'typescript';
import { IMPLICIT, type SiteHints } from '../../runtime/protocol.ts';
import { always, local, passThrough } from '../hooks.ts';
import { FunctionContext, functionScope, inlineScope, type Scope } from '../scope.ts';
import type { Range } from '../sites.ts';
import {
  containsNode,
  decoratorNames,
  hasSameThis,
  isAnonymousDefinition,
  isSameFunction,
  isSuperCall,
  nameOfProperty,
  valueParameters,
} from '../../syntax/nodes.ts';
import { literalText } from '../../syntax/use.ts';
import { declarations, enclose, fitsInTry, frameAround } from './body.ts';
import { constructorSites, markerOf } from './class-context.ts';
import { destructuredParameters, visitSignature } from './function.ts';
import { isSuperStatement, superSite, visitSuperStatement } from './super-call.ts';
import { visit, visitChildren } from './visit.ts';
import { isParameterProperty } from '../../syntax/sites/class.ts';
import { functionNames, lexicalNames, withoutDirectives } from '../../syntax/statements.ts';

export interface ConstructorFacts {
  derived: boolean;
  /** A compiler may have to put initializers after `super()`. */
  initializes: boolean;
}

const selfOf = ({ derived }: ConstructorFacts): string | undefined =>
  derived ? undefined : 'this';

function enter(facts: ConstructorFacts, scope: Scope, suffix?: string): string {
  return always(
    scope,
    'construct',
    scope.fn.site,
    markerOf(scope, suffix),
    'new.target',
    'arguments',
    selfOf(facts),
  );
}

/** A literal needs no hook, which also leaves the parameter list readable for those who parse it. */
function visitParameter(
  node: ts.ParameterDeclaration,
  facts: ConstructorFacts,
  defaults: NonNullable<SiteHints['defaults']>,
  scope: Scope,
): void {
  const { initializer, name, parent } = node;
  visitChildren(node, scope);
  if (!initializer || isAnonymousDefinition(initializer)) return;
  const { sites, editor } = scope.file;
  const range: Range = [sites.rangeOf(name)[0], Math.max(0, node.end)];
  const site = sites.add('default-argument', range, {
    name: nameOfProperty(name),
    owner: scope.owner!.site,
  });
  const literal = literalText(initializer);
  if (literal === 'undefined') return;
  // JSON cannot hold `-1e400`, which is how some bundlers write `-Infinity`.
  if (literal !== undefined && !literal.endsWith('Infinity'))
    return void defaults.push([site, valueParameters(parent).indexOf(node), JSON.parse(literal)]);
  const begin = always(scope, 'beginDefault', site, 'new.target', selfOf(facts));
  editor.wrap(initializer, `${passThrough(scope, 'endDefault', `(${begin},${site})`)},`, ')');
}

function addParameterProperties(node: ts.ConstructorDeclaration, { owner, file }: Scope): void {
  const parameterProperties = valueParameters(node).flatMap((parameter, order) => {
    if (!isParameterProperty(parameter)) return [];
    const facts = {
      name: nameOfProperty(parameter.name),
      owner: owner!.site,
      decorators: decoratorNames(parameter),
    };
    return file.sites.add('parameter-property', parameter, facts, { order });
  });
  owner!.members.push(...parameterProperties);
  file.sites.amendClass(owner!.site, {}, { parameterProperties });
}

function mentionsAny(nodes: readonly ts.Node[], names: Set<string>): boolean {
  const mentions = (node: ts.Node): boolean =>
    ts.isIdentifier(node) && (names.has(node.text) || node.text === 'eval');
  return names.size > 0 && nodes.some((node) => containsNode(node, mentions));
}

/** `around` is the scope of the class's decorators. */
export function visitConstructor(
  node: ts.ConstructorDeclaration,
  facts: ConstructorFacts,
  around: Scope,
  outer: Scope,
): void {
  const body = node.body!;
  const fn = new FunctionContext(node);
  const scope = functionScope(outer, fn);
  scope.host = node;
  const defaults: SiteHints['defaults'] = [];
  const parameters = inlineScope(scope, { thisUnready: facts.derived });
  visitSignature(node, around, parameters, (each) =>
    visitParameter(each as ts.ParameterDeclaration, facts, defaults, parameters),
  );
  fn.site = constructorSites(node, scope, { defaults: defaults.length > 0 ? defaults : undefined });
  addParameterProperties(node, scope);
  // A closure has its own frame, so a super call inside one needs the constructor's under another name.
  const superInClosure = (child: ts.Node): boolean =>
    ts.isArrowFunction(child) && containsNode(child, isSuperCall, hasSameThis);
  if (facts.derived)
    scope.constructorFrame = containsNode(body, superInClosure, isSameFunction)
      ? local(scope, 'constructorFrame')
      : scope.file.names.frame;

  const statements = withoutDirectives(body.statements);
  const superAt = facts.derived ? statements.findIndex(isSuperStatement) : -1;
  const head = statements.slice(0, superAt + 1);
  const tail = statements.slice(superAt + 1);
  // Some compilers misplace initializers when `super()` is inside `try`, so then only what follows is.
  const apart = facts.derived && facts.initializes;
  const fits = apart
    ? superAt >= 0 &&
      fitsInTry(tail, node.parameters) &&
      !mentionsAny(head, new Set([...lexicalNames(tail), ...functionNames(tail)]))
    : fitsInTry(statements, node.parameters);

  fn.exit = fits && !apart ? 'finally' : 'explicit';
  const early = Object.assign(functionScope(scope, fn), { thisUnready: true });
  const reads = destructuredParameters(node, scope);
  for (const statement of head.slice(0, -1)) visit(statement, early);
  if (superAt >= 0) visitSuperStatement(head.at(-1) as ts.ExpressionStatement, early, true);
  fn.exit = fits ? 'finally' : 'explicit';
  for (const statement of tail) visit(statement, facts.derived && superAt < 0 ? early : scope);

  const [before, after] = frameAround(statements.at(-1), scope);
  const start = body.statements.length - statements.length;
  const opening = declarations(enter(facts, scope), scope) + reads;
  if (!apart || head.length === 0) return enclose(body, start, opening + before, after, scope);
  enclose(body, start + head.length, before, after, scope);
  enclose(body, start, opening, '', scope);
}

/**
 * With `emitDecoratorMetadata`, the constructor that we add would get parameter types of its own and
 * hide the base's from dependency injection. This decorator takes them away again.
 */
const METADATA_RESTORER =
  '(target)=>{const {Reflect:r}=globalThis,key="design:paramtypes";' +
  'if(r.deleteMetadata)r.deleteMetadata(key,target);' +
  'else r.defineMetadata?.(key,r.getMetadata?.(key,r.getPrototypeOf(target)),target)}';

/** The recorder keeps this constructor out of the class's text; see source-text.ts there. */
export function addImplicitConstructor(
  node: ts.ClassLikeDeclaration,
  header: Range,
  facts: ConstructorFacts,
  outer: Scope,
): void {
  const fn = new FunctionContext(
    undefined,
    facts.derived && !facts.initializes ? 'finally' : 'explicit',
  );
  const scope = functionScope(outer, fn);
  fn.site = constructorSites(header, scope);
  let call = '';
  if (facts.derived) {
    const site = superSite(header, scope, true);
    const end = always(scope, 'endSuper', site, 'this', scope.file.names.frame);
    call = `${always(scope, 'beginSuper', site)};super(...arguments);${end};`;
  }
  const [before, after] = frameAround(undefined, scope);
  const body = declarations(enter(facts, scope, IMPLICIT), scope) + before + call + after;
  const { editor, isTypeScript } = scope.file;
  editor.prepend(node, `constructor(){${body}}`);
  if (isTypeScript && decoratorNames(node)) editor.decorate(node, METADATA_RESTORER);
}
