/** Evaluates expressions. */
import * as ts from 'typescript';
import { Kind } from '../../syntax/kind.ts';
import {
  isLogicalAssignment,
  isMember,
  isWrapper,
  type Member,
  unwrap,
} from '../../syntax/nodes.ts';
import { logScan } from '../record/steps.ts';
import {
  ABSENT,
  Fn,
  isNullish,
  type Key,
  keyOf,
  type List,
  Obj,
  truthOf,
  Unknown,
  unknown,
  type Value,
} from '../values.ts';
import { branch } from './branches.ts';
import { makeFunction } from './calls.ts';
import { addMethod, defineClass } from './classes.ts';
import { handOver, open } from './escapes.ts';
import { Stop } from './exits.ts';
import { evaluateCall, evaluateNew, logStored } from './invocations.ts';
import { copy, get, has, set } from './members.ts';
import { readName, readThis, writeName } from './names.ts';
import { isNothing, madeFrom, not, operate, typeOf } from './operators.ts';
import { bind, iterate } from './patterns.ts';
import type { Scope } from './scope.ts';
import type { Walk } from './walk.ts';

/** The value of an optional chain that has stopped short, until the chain ends. */
export const SKIPPED = Symbol('skipped');

export function propertyKey(walk: Walk, name: ts.PropertyName, scope: Scope): Key | Unknown {
  if (ts.isComputedPropertyName(name)) return keyOf(evaluate(walk, name.expression, scope));
  if (!ts.isPrivateIdentifier(name)) return name.text;
  return (scope.find(name.text)?.value as symbol | undefined) ?? new Unknown();
}

export interface Reference {
  /** The object whose member it is. */
  receiver?: Value;
  key?: Key | Unknown;
  get(): Value;
  set(value: Value): void;
}

export function memberReference(walk: Walk, node: Member, scope: Scope): Reference | undefined {
  const isSuper = node.expression.kind === Kind.SuperKeyword;
  const receiver = isSuper
    ? readThis(walk, node.expression, scope)
    : evaluateLink(walk, node.expression, scope);
  if (receiver === SKIPPED || (node.questionDotToken && isNullish(receiver))) return undefined;
  const key = ts.isPropertyAccessExpression(node)
    ? propertyKey(walk, node.name, scope)
    : keyOf(evaluate(walk, node.argumentExpression, scope));
  const start = isSuper ? (scope.frame.home?.parent ?? walk.realm.unknownObject) : undefined;
  const at = { node, scope };
  return {
    receiver,
    key,
    get: () => get(walk, receiver, key, at, start),
    set(value) {
      set(walk, receiver, key, value, at, start);
      logStored(walk, value, receiver, at);
    },
  };
}

export function referenceTo(walk: Walk, target: ts.Expression, scope: Scope): Reference {
  const node = unwrap(target);
  if (ts.isIdentifier(node))
    return {
      get: () => readName(walk, node, scope),
      set: (value) => writeName(walk, node.text, value, scope),
    };
  return (
    (isMember(node) && memberReference(walk, node, scope)) || { get: () => undefined, set() {} }
  );
}

export function evaluateList(
  walk: Walk,
  nodes: readonly ts.Expression[],
  scope: Scope,
  each?: (node: ts.Expression, value: Value) => void,
): List {
  const items: Value[] = [];
  let more = false;
  for (const node of nodes) {
    const isSpread = ts.isSpreadElement(node);
    const value = evaluate(walk, isSpread ? node.expression : node, scope);
    each?.(node, value);
    const list = isSpread ? iterate(walk, value) : undefined;
    // After a list of unknown length, no position is known.
    if (more) handOver(walk, list?.items ?? [value]);
    else if (list) items.push(...list.items);
    else items.push(value);
    more ||= !!list?.more;
  }
  return { items, more };
}

function evaluateObject(walk: Walk, node: ts.ObjectLiteralExpression, scope: Scope): Obj {
  const object = walk.realm.object();
  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const source = evaluate(walk, property.expression, scope);
      logScan(walk, source, 'spread', { node: property, scope });
      copy(walk, object, source, true);
      continue;
    }
    const key = propertyKey(walk, property.name, scope);
    const isMethod =
      !ts.isPropertyAssignment(property) && !ts.isShorthandPropertyAssignment(property);
    const value = isMethod
      ? makeFunction(walk, property, scope, object)
      : evaluate(
          walk,
          ts.isPropertyAssignment(property) ? property.initializer : property.name,
          scope,
        );
    if (key instanceof Unknown) open(walk, object, 'code');
    else if (isMethod) addMethod(object, key, value as Fn, true);
    else if (key === '__proto__') set(walk, object, key, value);
    else object.with(key, value);
  }
  return object;
}

/** `left && right`, `left || right` and `left ?? right`, and their assignments. */
function shortCircuit(walk: Walk, operator: ts.SyntaxKind, left: Value, right: () => Value): Value {
  const keep = (): Value => left;
  if (operator === Kind.QuestionQuestionToken || operator === Kind.QuestionQuestionEqualsToken)
    return branch(walk, isNothing(left), right, keep);
  const isOr = operator === Kind.BarBarToken || operator === Kind.BarBarEqualsToken;
  let truth: boolean | undefined;
  const second = (): Value => {
    const value = right();
    truth = truthOf(value);
    return value;
  };
  const value = isOr ? branch(walk, left, keep, second) : branch(walk, left, second, keep);
  // `unknown && false` is false either way, and `unknown || {}` is true.
  if (value instanceof Unknown && truth === isOr && value !== left && truthOf(value) === undefined)
    value.isTruthy.value = isOr;
  return value;
}

function evaluateBinary(walk: Walk, node: ts.BinaryExpression, scope: Scope): Value {
  const { left, right } = node;
  const operator = node.operatorToken.kind;
  const second = (): Value => evaluate(walk, right, scope);
  if (operator < Kind.FirstAssignment || operator > Kind.LastAssignment) {
    if (operator === Kind.InKeyword) {
      const key = ts.isPrivateIdentifier(left) ? new Unknown() : keyOf(evaluate(walk, left, scope));
      return has(walk, second(), key, false, { node, scope });
    }
    const first = evaluate(walk, left, scope);
    switch (operator) {
      case Kind.CommaToken:
        return second();
      case Kind.AmpersandAmpersandToken:
      case Kind.BarBarToken:
      case Kind.QuestionQuestionToken:
        return shortCircuit(walk, operator, first, second);
      default:
        return operate(operator, first, second());
    }
  }
  if (ts.isObjectLiteralExpression(left) || ts.isArrayLiteralExpression(left)) {
    const value = second();
    bind(walk, left, value, scope);
    return value;
  }
  const reference = referenceTo(walk, left, scope);
  const assign = (value: Value): Value => (reference.set(value), value);
  if (operator === Kind.EqualsToken) return assign(second());
  const old = reference.get();
  return isLogicalAssignment(node)
    ? shortCircuit(walk, operator, old, () => assign(second()))
    : assign(operate(operator, old, second()));
}

function evaluateUnary(
  walk: Walk,
  node: ts.PrefixUnaryExpression | ts.PostfixUnaryExpression,
  scope: Scope,
): Value {
  const { operator, operand } = node;
  if (operator === Kind.PlusPlusToken || operator === Kind.MinusMinusToken) {
    const reference = referenceTo(walk, operand, scope);
    const old = reference.get();
    const value = operate(Kind.MinusToken, old, operator === Kind.PlusPlusToken ? -1 : 1);
    reference.set(value);
    return ts.isPrefixUnaryExpression(node) ? value : old;
  }
  const value = evaluate(walk, operand, scope);
  if (operator === Kind.ExclamationToken) return not(value);
  if (operator === Kind.TildeToken) return operate(Kind.CaretToken, value, -1);
  return operate(Kind.AsteriskToken, value, operator === Kind.MinusToken ? -1 : 1);
}

function evaluateDelete(walk: Walk, node: ts.DeleteExpression, scope: Scope): Value {
  const { receiver, key } = referenceTo(walk, node.expression, scope);
  if (receiver instanceof Obj && key !== undefined && !(key instanceof Unknown))
    walk.heap.write(receiver.slot(key), ABSENT);
  return true;
}

/** Only the expressions in it are evaluated: an element is a description, and renders later. */
function evaluateJsx(walk: Walk, node: ts.Node, scope: Scope): void {
  ts.forEachChild(node, (child) => {
    if (!ts.isJsxExpression(child) && !ts.isJsxSpreadAttribute(child))
      evaluateJsx(walk, child, scope);
    else if (child.expression) evaluate(walk, child.expression, scope);
  });
}

/** A part of an optional chain, which may give `SKIPPED`. */
export function evaluateLink(walk: Walk, node: ts.Expression, scope: Scope): Value {
  walk.fuel--;
  switch (node.kind) {
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression: {
      const reference = memberReference(walk, node as Member, scope);
      return reference ? reference.get() : SKIPPED;
    }
    case Kind.CallExpression:
      return evaluateCall(walk, node as ts.CallExpression, scope);
    case Kind.NonNullExpression:
      return evaluateLink(walk, (node as ts.NonNullExpression).expression, scope);
    default:
      return evaluate(walk, node, scope);
  }
}

export function evaluate(walk: Walk, node: ts.Expression, scope: Scope): Value {
  const { realm } = walk;
  switch (node.kind) {
    case Kind.Identifier:
      return readName(walk, node as ts.Identifier, scope);
    case Kind.ThisKeyword:
      return readThis(walk, node, scope);
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression:
    case Kind.CallExpression: {
      const value = evaluateLink(walk, node, scope);
      return value === SKIPPED ? undefined : value;
    }
    case Kind.StringLiteral:
    case Kind.NoSubstitutionTemplateLiteral:
      return (node as ts.StringLiteral).text;
    case Kind.NumericLiteral:
      return Number((node as ts.NumericLiteral).text);
    case Kind.TrueKeyword:
      return true;
    case Kind.FalseKeyword:
      return false;
    case Kind.NullKeyword:
      return null;
    case Kind.OmittedExpression:
      return undefined;
    case Kind.BinaryExpression:
      walk.fuel--;
      return evaluateBinary(walk, node as ts.BinaryExpression, scope);
    case Kind.PrefixUnaryExpression:
    case Kind.PostfixUnaryExpression:
      return evaluateUnary(walk, node as ts.PrefixUnaryExpression, scope);
    case Kind.ConditionalExpression: {
      const { condition, whenTrue, whenFalse } = node as ts.ConditionalExpression;
      return branch(
        walk,
        evaluate(walk, condition, scope),
        () => evaluate(walk, whenTrue, scope),
        () => evaluate(walk, whenFalse, scope),
      );
    }
    case Kind.NewExpression:
      return evaluateNew(walk, node as ts.NewExpression, scope);
    case Kind.ObjectLiteralExpression:
      return evaluateObject(walk, node as ts.ObjectLiteralExpression, scope);
    case Kind.ArrayLiteralExpression:
      return realm.array(evaluateList(walk, (node as ts.ArrayLiteralExpression).elements, scope));
    case Kind.ArrowFunction:
    case Kind.FunctionExpression:
      return makeFunction(walk, node as ts.ArrowFunction, scope);
    case Kind.ClassExpression:
      return defineClass(walk, node as ts.ClassExpression, scope);
    case Kind.TemplateExpression: {
      const { head, templateSpans } = node as ts.TemplateExpression;
      return templateSpans.reduce<Value>((text, { expression, literal }) => {
        const longer = operate(Kind.PlusToken, text, evaluate(walk, expression, scope));
        return operate(Kind.PlusToken, longer, literal.text);
      }, head.text);
    }
    case Kind.TaggedTemplateExpression: {
      const { tag, template } = node as ts.TaggedTemplateExpression;
      evaluate(walk, tag, scope);
      evaluate(walk, template, scope);
      return new Unknown();
    }
    case Kind.TypeOfExpression:
      return typeOf(evaluate(walk, (node as ts.TypeOfExpression).expression, scope));
    case Kind.VoidExpression:
      return void evaluate(walk, (node as ts.VoidExpression).expression, scope);
    case Kind.DeleteExpression:
      return evaluateDelete(walk, node as ts.DeleteExpression, scope);
    case Kind.AwaitExpression: {
      const value = evaluate(walk, (node as ts.AwaitExpression).expression, scope);
      if (walk.calls.length > 0) throw new Stop('pause');
      return value instanceof Obj && value.exported ? value : new Unknown();
    }
    case Kind.MetaProperty:
      return (node as ts.MetaProperty).keywordToken === Kind.NewKeyword
        ? scope.frame.newTarget
        : unknown({ isSet: true, isBuiltin: true });
    case Kind.RegularExpressionLiteral:
      return realm.builtinInstance('RegExp');
    case Kind.BigIntLiteral:
      return madeFrom();
    case Kind.JsxElement:
    case Kind.JsxSelfClosingElement:
    case Kind.JsxFragment:
      evaluateJsx(walk, node, scope);
      return madeFrom();
    default:
      return isWrapper(node) || ts.isExpressionWithTypeArguments(node)
        ? evaluate(walk, node.expression, scope)
        : new Unknown();
  }
}
