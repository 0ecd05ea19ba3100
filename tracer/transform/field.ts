/** Fields and static blocks. */
import * as ts from 'typescript';
import {
  blockFor,
  declarations,
  fitsInTry,
  newFunctionContext,
  visitStatements,
  withExit,
} from './body.ts';
import { hook } from './emit.ts';
import { Kind } from './kind.ts';
import type { Scope } from './scope.ts';
import { hasModifier, isAnonymousDefinition, isLiteral, nameOfProperty, unwrap } from './syntax.ts';

const { factory } = ts;

/** The sites of a class's fields and static blocks so far, in order. */
export interface FieldLists {
  fields: number[];
  statics: number[];
  /** No hook of this derived class has run between its base's end and here. */
  unwatched: boolean;
  /** The first instance field has no hook. */
  startsSilent: boolean;
}

export function isAmbient(node: ts.PropertyDeclaration): boolean {
  return hasModifier(node, Kind.DeclareKeyword) || hasModifier(node, Kind.AbstractKeyword);
}

function admitsUndefined(type: ts.TypeNode | undefined): boolean {
  if (type && ts.isParenthesizedTypeNode(type)) return admitsUndefined(type.type);
  if (type && ts.isUnionTypeNode(type)) return type.types.some(admitsUndefined);
  return type?.kind === Kind.UndefinedKeyword || type?.kind === Kind.VoidKeyword;
}

/** Compiling drops `?` and types, but the source map leads back to them. */
export function markIfOriginallyOptional(site: number, { file: { sites } }: Scope): void {
  const optional =
    sites.isCompiled && /^[^=;:]*(\?|:[^=;]*\bundefined\b)/.test(sites.originalLine(site));
  sites.amend(site, { optional });
}

function fieldSite(node: ts.PropertyDeclaration, order: number, scope: Scope): number {
  const { sites, isTypeScript } = scope.file;
  const { initializer, name, type } = node;
  const [start] = sites.rangeOf(name);
  const value = initializer && unwrap(initializer);
  const facts = {
    name: nameOfProperty(name),
    owner: scope.owner!.site,
    static: hasModifier(node, Kind.StaticKeyword),
    bare: !initializer,
    ambient: isAmbient(node),
    optional: !!node.questionToken || admitsUndefined(type),
    typed: isTypeScript && type?.kind !== Kind.AnyKeyword && type?.kind !== Kind.UnknownKeyword,
    accessor: hasModifier(node, Kind.AccessorKeyword),
    callable: value && (ts.isFunctionLike(value) || ts.isClassExpression(value)),
  };
  const hints = {
    order,
    private: ts.isPrivateIdentifier(name),
    silent: !initializer || isAnonymousDefinition(initializer),
  };
  const site = sites.add(
    'field',
    [start, Math.max(start, (initializer ?? type ?? name).end)],
    facts,
    hints,
  );
  markIfOriginallyOptional(site, scope);
  scope.owner!.members.push(site);
  return site;
}

function observedValue(
  value: ts.Expression,
  site: number,
  isStatic: boolean,
  scope: Scope,
): ts.Expression {
  const self = isStatic ? undefined : factory.createThis();
  if (isAnonymousDefinition(value)) return scope.visit(value);
  if (isLiteral(value)) return hook(scope, 'literalField', site, value, self);
  return hook(
    scope,
    'endField',
    hook(scope, 'beginField', site, self && site, self),
    scope.visit(value),
  );
}

/** `outer` is the scope of the class's computed keys, and `scope` that of its initializers. */
export function rewriteField(
  node: ts.PropertyDeclaration,
  lists: FieldLists,
  outer: Scope,
  scope: Scope,
): ts.ClassElement[] {
  const isStatic = hasModifier(node, Kind.StaticKeyword);
  const list = isStatic ? lists.statics : lists.fields;
  const site = fieldSite(node, list.length, scope);
  if (isAmbient(node)) return [node];
  const { file } = scope;
  const isSilent = !node.initializer || isAnonymousDefinition(node.initializer);
  if (list.push(site) === 1 && !isStatic) lists.startsSilent = isSilent;
  file.hasFields = true;

  let { name } = node;
  if (ts.isComputedPropertyName(name) && nameOfProperty(name) === undefined) {
    name = factory.updateComputedPropertyName(
      name,
      hook(scope, 'fieldKey', site, outer.visit(name.expression)),
    );
  }
  let value = node.initializer && observedValue(node.initializer, site, isStatic, scope);
  const markers: ts.ClassElement[] = [];
  if (
    !isStatic &&
    lists.unwatched &&
    !value &&
    !ts.isPrivateIdentifier(name) &&
    file.fields !== 'assign'
  ) {
    // What the base stored has to be seen before this declaration wipes it. The hook gives undefined,
    // which is what a defined field gets anyway; an assigned one must stay without an initializer.
    const look = hook(scope, 'beforeFields', site, undefined, factory.createThis());
    const typed = node.type || !file.isTypeScript;
    if (file.fields === 'define')
      value = typed
        ? look
        : factory.createAsExpression(look, factory.createKeywordTypeNode(Kind.AnyKeyword));
    else
      markers.push(
        factory.createPropertyDeclaration(
          undefined,
          factory.createPrivateIdentifier(file.handle.replace('$', '#')),
          undefined,
          undefined,
          look,
        ),
      );
    lists.unwatched = false;
  }
  if (!isStatic && !isSilent) lists.unwatched = false;
  // `!` may not stand beside an initializer.
  const token = node.questionToken ?? (value ? undefined : node.exclamationToken);
  return [
    ...markers,
    factory.updatePropertyDeclaration(node, node.modifiers, name, token, node.type, value),
  ];
}

export function rewriteStaticBlock(
  node: ts.ClassStaticBlockDeclaration,
  lists: FieldLists,
  outer: Scope,
): ts.ClassElement {
  const { sites } = outer.file;
  const site = sites.add(
    'static-block',
    node,
    { owner: outer.owner!.site, static: true },
    { order: lists.statics.length },
  );
  lists.statics.push(site);
  const { statements } = node.body;
  const scope = outer.with({
    mode: 'frame',
    fn: newFunctionContext(node, fitsInTry(statements, []) ? 'finally' : 'explicit'),
  });
  const main = withExit(visitStatements(statements, scope), scope);
  const body = blockFor(node.body, [
    ...declarations(hook(scope, 'staticBlock', site), scope),
    ...main,
  ]);
  return factory.updateClassStaticBlockDeclaration(node, body);
}
