/**
 * Fields and static blocks.
 *
 *     x = value  →  x = endField((beginField(site, this), site), value)
 */
import * as ts from 'typescript';
import { always, passThrough, tap } from '../hooks.ts';
import { Kind } from '../../syntax/kind.ts';
import {
  type ClassContext,
  FunctionContext,
  functionScope,
  inlineScope,
  type Scope,
} from '../scope.ts';
import {
  hasModifier,
  isAnonymousDefinition,
  isLiteral,
  nameOfProperty,
} from '../../syntax/nodes.ts';
import { originalFacts } from '../original-classes.ts';
import { declarations, enclose, fitsInTry, frameAround } from './body.ts';
import { visit } from './visit.ts';
import { fieldFacts, fieldRange, isAmbient } from '../../syntax/sites/class.ts';

/** The sites of a class's fields and static blocks so far, in order. */
export interface FieldLists {
  fields: number[];
  statics: number[];
  /** No hook of this derived class has run between its base's end and here. */
  unwatched: boolean;
}

/** Takes the field out of those that compiling has left no trace of. */
export function takeOriginal(
  name: string | undefined,
  { original }: ClassContext,
): ts.PropertyDeclaration | undefined {
  const field = original.get(name ?? '');
  original.delete(name ?? '');
  return field;
}

/** A field without a value leaves nothing behind under assign semantics, and `declare` never does. */
export function addOriginalFields(owner: ClassContext, { file }: Scope): void {
  for (const field of owner.original.values()) {
    if (field.initializer) continue;
    const facts = { ...originalFacts(field), owner: owner.site };
    owner.members.push(file.sites.add('field', file.originals.positionOf(field), facts));
  }
}

function fieldSite(node: ts.PropertyDeclaration, order: number, scope: Scope): number {
  const { sites, isTypeScript } = scope.file;
  const owner = scope.owner!;
  const { initializer, name } = node;
  const facts = fieldFacts(node, isTypeScript);
  const original = facts.static ? undefined : takeOriginal(facts.name, owner);
  if (original) {
    const { optional, typed, never, decorators } = originalFacts(original);
    Object.assign(facts, { optional, typed, never, decorators });
  }
  const site = sites.add(
    'field',
    fieldRange(node, scope),
    { ...facts, owner: owner.site },
    {
      order,
      private: ts.isPrivateIdentifier(name) ? 'field' : undefined,
      silent: !initializer || isAnonymousDefinition(initializer),
    },
  );
  owner.members.push(site);
  return site;
}

/** What the base stored has to be seen before a derived class's first bare field wipes it. */
function lookBefore(node: ts.PropertyDeclaration, site: number, scope: Scope): void {
  const { editor, fields, handle, isTypeScript } = scope.file;
  const look = `void(${always(scope, 'beforeFields', site, 'this')})`;
  // Undefined is what a defined field gets anyway, but an assigned one must stay without an initializer.
  if (fields === 'define')
    editor.complete(node, isTypeScript && !node.type ? `${look} as any` : look);
  else editor.surround(node, `${handle.replace('$', '#')}=${look};`, '');
}

/** `around` is the scope of the class's decorators and computed keys, and `inside` that of its initializers. */
export function visitField(
  node: ts.PropertyDeclaration,
  lists: FieldLists,
  around: Scope,
  inside: Scope,
): void {
  const { file } = inside;
  const { name, initializer } = node;
  const isStatic = hasModifier(node, Kind.StaticKeyword);
  const list = isStatic ? lists.statics : lists.fields;
  const site = fieldSite(node, list.length, inside);
  for (const modifier of node.modifiers ?? []) visit(modifier, around);
  if (isAmbient(node)) return;
  list.push(site);
  file.hasFields = true;
  if (ts.isComputedPropertyName(name) && nameOfProperty(name) === undefined) {
    visit(name, around);
    tap(name.expression, around, { name: 'fieldKey', site });
  }
  if (!initializer) {
    if (isStatic || !lists.unwatched || ts.isPrivateIdentifier(name) || file.fields === 'assign')
      return;
    lists.unwatched = false;
    return lookBefore(node, site, inside);
  }
  if (!isStatic && !isAnonymousDefinition(initializer)) lists.unwatched = false;
  visitInitializer(initializer, site, isStatic ? undefined : 'this', inside);
}

export function visitInitializer(
  initializer: ts.Expression,
  site: number,
  self: 'this' | undefined,
  inside: Scope,
): void {
  const { file } = inside;
  const scope = inlineScope(inside);
  scope.fn.site = site;
  visit(initializer, scope);
  // A function keeps the field's name only if nothing is put around it.
  if (isAnonymousDefinition(initializer)) return;
  if (isLiteral(initializer))
    return tap(initializer, scope, { name: 'literalField', site, rest: [self] });
  const begin = always(scope, 'beginField', site, self);
  file.editor.wrap(initializer, `${passThrough(scope, 'endField', `(${begin},${site})`)},`, ')');
}

export function visitStaticBlock(
  node: ts.ClassStaticBlockDeclaration,
  lists: FieldLists,
  outer: Scope,
): void {
  const { statements } = node.body;
  const fn = new FunctionContext(node, fitsInTry(statements, []) ? 'finally' : 'explicit');
  const facts = { owner: outer.owner!.site, static: true };
  fn.site = outer.file.sites.add('static-block', node, facts, { order: lists.statics.length });
  lists.statics.push(fn.site);
  const scope = functionScope(outer, fn);
  for (const statement of statements) visit(statement, scope);
  const [before, after] = frameAround(statements.at(-1), scope);
  enclose(
    node.body,
    0,
    declarations(always(scope, 'staticBlock', fn.site), scope) + before,
    after,
    scope,
  );
}
