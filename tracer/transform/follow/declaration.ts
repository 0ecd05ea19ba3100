/** Hooks for what declares the member: a field, a parameter property, a setter or an object literal. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import {
  assignedName,
  hasModifier,
  isAnonymousDefinition,
  isAssignment,
  isSuperCall,
  outermost,
  valueParameters,
} from '../../syntax/nodes.ts';
import { quote } from '../hooks.ts';
import { anchorOf } from './anchor.ts';
import { asStatement, atStartOf, call, type Following, through } from './context.ts';
import { privateReader } from './path.ts';

export function followField(node: ts.PropertyDeclaration, following: Following): void {
  const { file, header, edits } = following;
  if (hasModifier(node, Kind.DeclareKeyword) || hasModifier(node, Kind.AbstractKeyword)) return;
  const { initializer } = node;
  const isPrivate = ts.isPrivateIdentifier(node.name);
  const hidden = !isPrivate && hasModifier(node, Kind.AccessorKeyword);
  const bare = !initializer && !isPrivate && !hidden;
  const site = following.sites.add('field', node, { access: 'declare', self: true, bare, hidden });
  const reader = isPrivate ? privateReader(header.member, node) : undefined;
  // Makes the file find out how its compiler lowers fields.
  file.hasFields = true;
  if (!initializer) {
    // An initializer would make the field run under assign semantics too, so a neighbour speaks for it.
    const hook = call(following, 'field', site, 'void 0', 'this', reader);
    const isStatic = hasModifier(node, Kind.StaticKeyword);
    return edits.surround(
      node,
      isStatic ? `static{${hook}}` : `#${file.handle}_${site}=${hook};`,
      '',
    );
  }
  header.writes.push(site);
  const key = quote(header.member);
  // The function would lose the name that the field gives it.
  if (isAnonymousDefinition(initializer)) edits.wrap(initializer, [`{[${key}]:`, `}[${key}]`]);
  edits.wrap(initializer, through(following, 'field', site, 'this', reader));
}

export function followParameterProperty(node: ts.ParameterDeclaration, following: Following): void {
  const { body } = node.parent as ts.ConstructorDeclaration;
  if (!body) return;
  const site = following.sites.add('parameter-property', node, { access: 'declare', self: true });
  following.header.writes.push(site);
  const hook = call(following, 'declared', site, 'this');
  const isSuper = (each: ts.Node): boolean =>
    ts.isExpressionStatement(each) && isSuperCall(each.expression);
  const superCall = body.statements.find(isSuper);
  const isDerived =
    ts.isClassLike(node.parent.parent) &&
    node.parent.parent.heritageClauses?.some(({ token }) => token === Kind.ExtendsKeyword);
  if (superCall) following.edits.surround(superCall, '', asStatement(hook));
  else if (!isDerived) atStartOf(body, hook, following);
}

export function followSetter(node: ts.SetAccessorDeclaration, following: Following): void {
  const name = valueParameters(node)[0]?.name;
  if (!node.body || !name || !ts.isIdentifier(name)) return;
  const site = following.sites.add('write', node.name, { access: 'write', self: true });
  atStartOf(node.body, call(following, 'setter', site, 'this', name.text), following);
}

/** `{ member: 1 }  →  declared(site, { member: 1 })` */
export function followLiteral(property: ts.ObjectLiteralElement, following: Following): void {
  const literal = property.parent;
  const { parent } = outermost(literal);
  // Compilers and Node's search for a CommonJS file's exports know these by their form.
  const isRead =
    ts.isExportAssignment(parent) ||
    (isAssignment(parent) && assignedName(literal) === 'exports') ||
    ts.findAncestor(literal, ts.isDecorator) !== undefined;
  if (isRead || anchorOf(literal).quoted) return;
  const site = following.sites.add('write', property, {
    access: 'declare',
    receiver: assignedName(literal),
  });
  following.edits.wrap(literal, through(following, 'declared', site));
}
