/** Class declarations and expressions. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import { inlineScope, type Scope } from '../scope.ts';
import { decoratorNames, hasModifier } from '../../syntax/nodes.ts';
import { metadataTypes } from '../../syntax/sites/name.ts';
import { finishClass, newClassContext } from './class-context.ts';
import { addImplicitConstructor, type ConstructorFacts, visitConstructor } from './constructor.ts';
import { visitValue } from './expression.ts';
import { type FieldLists, visitField, visitStaticBlock } from './field.ts';
import { checkRequired, noteUnhooked } from './identifier.ts';
import { findLoweredStatics } from './lowered-field.ts';
import { findLoweredPrivates } from './lowered-private.ts';
import { visit } from './visit.ts';
import {
  headerOf,
  isAmbient,
  isParameterProperty,
  isWrittenConstructor,
  nameOfClass,
} from '../../syntax/sites/class.ts';

function isInstanceField(node: ts.ClassElement): boolean {
  return ts.isPropertyDeclaration(node)
    ? !isAmbient(node) && !hasModifier(node, Kind.StaticKeyword)
    : !!node.name && ts.isPrivateIdentifier(node.name);
}

export function visitClass(node: ts.ClassLikeDeclaration, outer: Scope): void {
  const header = headerOf(node, outer);
  const owner = newClassContext(node, nameOfClass(node, outer), header, outer);
  const base = node.heritageClauses?.find(({ token }) => token === Kind.ExtendsKeyword)?.types[0];
  const written = node.members.find(isWrittenConstructor);
  const facts: ConstructorFacts = {
    derived: !!base,
    initializes:
      node.members.some(isInstanceField) || !!written?.parameters.some(isParameterProperty),
  };
  // A class that is turned into text takes its header along, but not the variables around it.
  const around = inlineScope(outer, { owner, inDecorator: false });
  const inside = inlineScope(around, {
    host: undefined,
    constructorFrame: undefined,
    thisUnready: false,
  });
  for (const modifier of node.modifiers ?? []) visit(modifier, around);
  if (base) {
    visitValue(base.expression, around);
    checkRequired(base.expression, around);
  }
  // A hook would keep the import of a mere type alive.
  for (const name of node.members.flatMap(metadataTypes)) noteUnhooked(name, around);

  const lists: FieldLists = { fields: [], statics: [], unwatched: facts.derived };
  if (written) findLoweredPrivates(written, inside);
  for (const member of node.members) {
    if (member === written) visitConstructor(written, facts, around, inside);
    else if (ts.isPropertyDeclaration(member)) visitField(member, lists, around, inside);
    else if (ts.isClassStaticBlockDeclaration(member)) visitStaticBlock(member, lists, inside);
    else if (!ts.isConstructorDeclaration(member)) visit(member, around);
  }
  if (lists.statics.length === 0) lists.statics = findLoweredStatics(node, inside);
  if (!written) addImplicitConstructor(node, header, facts, inside);
  const from = base && outer.file.bindings.importedFrom(base.expression);
  finishClass(
    owner,
    inside,
    { derived: facts.derived, from, decorators: decoratorNames(node) },
    { fields: lists.fields, statics: lists.statics },
  );
}
