/** Builds the code that calls the recorder. */
import * as ts from 'typescript';
import type { Hooks } from '../runtime/hooks.ts';
import { codeOf, flat, joinFlat, originOf } from './flat.ts';
import { Kind } from './kind.ts';
import type { Scope } from './scope.ts';
import { isAnonymousDefinition } from './syntax.ts';

const { factory } = ts;

/** Each function's frame, or false outside constructions: the one test that its hooks make. */
export const FRAME = '$it_f';
/** What the function returns; still the frame if it throws. */
export const RESULT = '$it_r';
const TEMP = '$it_t';

type Argument = ts.Expression | number | undefined;
/** Hooks that have to run just before an expression. Undefined where there is no place for them. */
export type Prefix = ts.Expression[] | undefined;

export const id = (name: string): ts.Identifier => factory.createIdentifier(name);
export const text = (value: string): ts.StringLiteral => factory.createStringLiteral(value, true);
export const statement = factory.createExpressionStatement;
export const { createLogicalOr: or, createAssignment: assign } = factory;
export const and = (left: ts.Expression, right: ts.Expression): ts.Expression =>
  joinFlat(left, (first, second) => `${first} && ${second}`, right) ??
  factory.createLogicalAnd(left, right);
export const member = factory.createPropertyAccessExpression;
export const newTarget = (): ts.Expression =>
  factory.createMetaProperty(Kind.NewKeyword, id('target'));

export function arrow(parameters: string[], body: ts.ConciseBody): ts.ArrowFunction {
  const declared = parameters.map((name) =>
    factory.createParameterDeclaration(undefined, undefined, name),
  );
  return factory.createArrowFunction(undefined, undefined, declared, undefined, undefined, body);
}

export function variables(
  declarations: [name: string, value?: ts.Expression | undefined, type?: ts.TypeNode | undefined][],
  flags: ts.NodeFlags = ts.NodeFlags.None,
): ts.Statement {
  const list = declarations.map(([name, value, type]) =>
    factory.createVariableDeclaration(name, undefined, type, value),
  );
  return factory.createVariableStatement(
    undefined,
    factory.createVariableDeclarationList(list, flags),
  );
}

function flatHook({ file }: Scope, name: string, args: Argument[]): ts.Expression | undefined {
  let list = '';
  let origin: ts.TextRange | undefined;
  for (const argument of args) {
    const code = typeof argument === 'object' ? codeOf(argument) : `${argument ?? 'void 0'}`;
    if (code === undefined) return undefined;
    if (typeof argument === 'object') origin ??= originOf(argument);
    list += list ? `, ${code}` : code;
  }
  return flat(`${file.handle}.${name}(${list})`, origin);
}

export function hook(scope: Scope, name: keyof Hooks, ...args: Argument[]): ts.Expression {
  while (args.length > 0 && args.at(-1) === undefined) args.pop();
  const joined = scope.file.printsOnly && flatHook(scope, name, args);
  if (joined) return joined;
  const nodes = args.map((value) =>
    typeof value === 'number'
      ? factory.createNumericLiteral(value)
      : (value ?? factory.createVoidZero()),
  );
  return factory.createCallExpression(member(id(scope.file.handle), name), undefined, nodes);
}

/** False in a function called before its module has run, or turned into text and run elsewhere. */
export function isLoaded({ file }: Scope): ts.Expression {
  if (file.printsOnly) return flat(`typeof ${file.handle} !== 'undefined'`);
  return factory.createStrictInequality(
    factory.createTypeOfExpression(id(file.handle)),
    text('undefined'),
  );
}

export function isRecording({ file }: Scope): ts.Expression {
  return file.printsOnly
    ? flat(`${file.handle}.state.on`)
    : member(member(id(file.handle), 'state'), 'on');
}

/** Runs `action` only during a construction. */
export function guarded(scope: Scope, action: ts.Expression): ts.Expression {
  if (scope.mode === 'frame') return and(id(FRAME), action);
  return scope.mode === 'bare' ? and(and(isLoaded(scope), isRecording(scope)), action) : action;
}

/** Runs `action` outside constructions too. */
export function always(scope: Scope, action: ts.Expression): ts.Expression {
  return scope.mode === 'top' || scope.mode === 'initializer'
    ? action
    : and(isLoaded(scope), action);
}

export function sequence(...parts: ts.Expression[]): ts.Expression {
  if (parts.length === 1) return parts[0]!;
  return factory.createParenthesizedExpression(
    parts.reduce((all, part) => factory.createComma(all, part)),
  );
}

/** Keeps an anonymous function from taking the name of the variable that it passes through. */
export function unnamed(value: ts.Expression): ts.Expression {
  if (!isAnonymousDefinition(value)) return value;
  return factory.createElementAccessExpression(factory.createArrayLiteralExpression([value]), 0);
}

/** A variable for a value that is used at once, or with `lasting`, one that nothing else uses. */
export function temp(scope: Scope, lasting: boolean = false): string {
  const { temps } = scope.fn!;
  const name = lasting ? `${TEMP}${temps.size}` : TEMP;
  temps.add(name);
  return name;
}

/** Shows `value` to a hook that returns its second argument, and goes on with it unless `original` is a statement. */
export function tap(
  scope: Scope,
  value: ts.Expression,
  observe: (value: ts.Expression) => ts.Expression,
  original?: ts.Node,
): ts.Expression {
  if (scope.mode === 'initializer') return observe(value);
  if (!scope.fn) return value;
  const name = temp(scope);
  const parts = [assign(id(name), unnamed(value)), guarded(scope, observe(id(name)))];
  const unused = original?.parent && ts.isExpressionStatement(original.parent);
  return unused ? sequence(...parts) : sequence(...parts, id(name));
}
