import * as ts from 'typescript';
import { isEntityName } from '../../syntax/surroundings.ts';
import type { Project } from './project.ts';

const FORMAT =
  ts.TypeFormatFlags.NoTruncation |
  ts.TypeFormatFlags.UseFullyQualifiedType |
  ts.TypeFormatFlags.UseAliasDefinedOutsideCurrentScope;

/** What the checker prints where it lacks a package's or the library's types, or a name is not in scope. */
const UNSURE = /\b(any|unknown|never)\b|import\(|\{\}|"\/\d+"|\(Anonymous/;

/** The type that a field has from its initializer, as text, if it can be told from the sources. */
export function inferredTypeOf(
  field: ts.PropertyDeclaration,
  project: Project,
): string | undefined {
  const value = field.initializer!;
  if (ts.isAssertionExpression(value) && !ts.isConstTypeReference(value.type)) {
    return value.type.getText();
  }
  if (ts.isNewExpression(value) && value.typeArguments && isEntityName(value.expression)) {
    const typeArguments = value.typeArguments.map((each) => each.getText()).join(', ');
    return `${value.expression.getText()}<${typeArguments}>`;
  }
  // These are what loose settings infer. Under strict ones, such a field could hold nothing.
  if (value.kind === ts.SyntaxKind.NullKeyword) return 'any';
  if (ts.isArrayLiteralExpression(value) && value.elements.length === 0) return 'any[]';
  if (ts.isObjectLiteralExpression(value) && value.properties.length === 0) return '{}';

  const { checker } = project;
  const quotes = value.getText().includes("'")
    ? ts.TypeFormatFlags.UseSingleQuotesForStringLiteralType
    : 0;
  const printed = checker.typeToString(checker.getTypeAtLocation(field), field, FORMAT | quotes);
  // `new Map()` really is a `Map<any, any>`.
  const isEmptyCollection = ts.isNewExpression(value) && /^(Map|Set)<[any, ]+>$/.test(printed);
  return !UNSURE.test(printed) || (isEmptyCollection && !value.arguments?.length)
    ? printed.replaceAll('; }', ' }')
    : undefined;
}

/** A type that the project's compiler can work out where the sources of a trace do not tell. */
export function queriedTypeOf({ initializer }: ts.PropertyDeclaration): string | undefined {
  const value = initializer!;
  if (ts.isNewExpression(value) && isEntityName(value.expression)) {
    return `InstanceType<typeof ${value.expression.getText()}>`;
  }
  const isPlainCall = ts.isCallExpression(value) && !value.typeArguments;
  return isPlainCall && isEntityName(value.expression)
    ? `ReturnType<typeof ${value.expression.getText()}>`
    : undefined;
}
