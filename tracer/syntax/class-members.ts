/** What a class declares. */
import * as ts from 'typescript';
import { hasModifier, nameOfProperty } from './nodes.ts';
import { isParameterProperty, isWrittenConstructor } from './sites/class.ts';

export const isTypeScript = (node: ts.Node): boolean => !(node.flags & ts.NodeFlags.JavaScriptFile);

export const isStatic = (node: ts.Node): boolean =>
  ts.isClassStaticBlockDeclaration(node) || hasModifier(node, ts.SyntaxKind.StaticKeyword);

export const decoratorsOf = (node: ts.Node): readonly ts.Decorator[] =>
  (ts.canHaveDecorators(node) && ts.getDecorators(node)) || [];

/** A member's name. One that is computed goes by its text, such as `[key]`. */
export const nameOf = ({ name }: { name?: ts.Node }): string | undefined =>
  nameOfProperty(name) ?? (name && ts.isComputedPropertyName(name) ? name.getText() : undefined);

/** The name of an instance's member in a destructuring pattern. */
export const boundName = (element: ts.BindingElement): string | undefined =>
  nameOf({ name: element.propertyName ?? element.name });

export const constructorOf = (
  owner: ts.ClassLikeDeclaration,
): ts.ConstructorDeclaration | undefined => owner.members.find(isWrittenConstructor);

export const heritageOf = (
  owner: ts.ClassLikeDeclaration,
): ts.ExpressionWithTypeArguments | undefined =>
  owner.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];

/** A class's members of one name that belong to its instances, parameter properties too. */
export function membersNamed(owner: ts.ClassLikeDeclaration, name: string): ts.Declaration[] {
  const parameters = constructorOf(owner)?.parameters ?? [];
  return [
    ...owner.members.filter((member) => !isStatic(member)),
    ...parameters.filter(isParameterProperty),
  ].filter((member) => nameOf(member) === name);
}
