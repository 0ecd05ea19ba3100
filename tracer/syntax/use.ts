/** What the code around an expression does with its value. */
import * as ts from 'typescript';
import type { Branch, DirectUse, Usage, Use } from '../trace/format.ts';
import { branchAfter, callIn } from './branch.ts';
import { withDestination, withDestinationOfName } from './destination.ts';
import { Kind } from './kind.ts';
import { assigns, MAX_STEPS, mentionsOf, mentionsOfMember } from './mentions.ts';
import {
  assignedName,
  isAssignment,
  isComma,
  isLogicalAssignment,
  isMember,
  lastName,
  leftmost,
  nameOfMember,
  outermost,
  unwrap,
} from './nodes.ts';

/** How many variables a value is followed through. */
const MAX_VARIABLES = 3;

// These are built-ins. No name of the program's own decides anything here.
const CANCELS = /^(clear(Timeout|Interval|Immediate)|cancel(AnimationFrame|IdleCallback))$/;
const ADDS = /^(push|unshift|splice|add|set)$/;
const MAKES_TEXT = /^(String|encodeURI(Component)?|(Type|Range|Syntax|Reference)?Error)$/;
const MAKES_NUMBER = /^(Number|BigInt|parseInt|parseFloat)$/;
const TESTS = new Set<Usage | undefined>(['condition', 'test', 'optional', 'fallback']);
const PASSES_ON = new Set<Usage | undefined>([undefined, 'store', 'argument', 'return', 'compare']);
const EQUALITIES = new Set<ts.SyntaxKind>([
  Kind.EqualsEqualsToken,
  Kind.EqualsEqualsEqualsToken,
  Kind.ExclamationEqualsToken,
  Kind.ExclamationEqualsEqualsToken,
]);
const MIRRORED: Record<string, string> = { '<': '>', '>': '<', '<=': '>=', '>=': '<=' };

function givesNullish(node: ts.Expression): boolean {
  const inner = unwrap(node);
  if (ts.isIdentifier(inner)) return inner.text === 'undefined';
  return inner.kind === Kind.NullKeyword || ts.isVoidExpression(inner);
}

/** A short literal as a preview shows it: `0`, `"dark"`, `null`, `[]`. */
export function literalText(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isStringLiteralLike(node))
    return node.text.length <= 40 ? JSON.stringify(node.text) : undefined;
  if (ts.isNumericLiteral(node)) return node.text;
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0 ? '[]' : undefined;
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0 ? '{}' : undefined;
  if (ts.isPrefixUnaryExpression(node) && ts.isNumericLiteral(node.operand))
    return node.operator === Kind.MinusToken ? `-${node.operand.text}` : undefined;
  if (node.kind === Kind.TrueKeyword) return 'true';
  if (node.kind === Kind.FalseKeyword) return 'false';
  if (node.kind === Kind.NullKeyword) return 'null';
  return givesNullish(node) ? 'undefined' : undefined;
}

/** `LIMIT`, `Mode.Dark` or `options?.size`. */
export function dottedName(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isIdentifier(node)) return node.text;
  if (!ts.isPropertyAccessExpression(node)) return undefined;
  const object = unwrap(node.expression);
  return ts.isIdentifier(object) ? `${object.text}.${node.name.text}` : undefined;
}

function withOperand(use: DirectUse, other: ts.Expression): DirectUse {
  const operand = literalText(other) ?? dottedName(other);
  if (operand !== undefined) use.operand = operand;
  // this.port ?? fail()
  else if (use.usage === 'fallback') Object.assign(use, callIn(other));
  return use;
}

function tested(usage: 'condition' | 'test', test: ts.Node, holds: boolean): DirectUse {
  return { usage, ...branchAfter(test, holds) };
}

function isEquality({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return kind === Kind.EqualsEqualsToken || kind === Kind.EqualsEqualsEqualsToken;
}

function typeofUse(expression: ts.Node): DirectUse {
  const { parent } = outermost(expression);
  if (!ts.isBinaryExpression(parent)) return { usage: 'test' };
  const asksForUndefined = [parent.left, parent.right].some(
    (side) => literalText(side) === '"undefined"',
  );
  return tested('test', parent, isEquality(parent) === asksForUndefined);
}

/** Whether a chain of `+` has a string near this operand. */
function addsText(sum: ts.BinaryExpression): boolean {
  const isText = (node: ts.Node): boolean =>
    ts.isStringLiteralLike(node) || ts.isTemplateExpression(node);
  const hasText = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) && (isText(node.left) || isText(node.right));
  return hasText(sum) || hasText(sum.left) || hasText(sum.parent);
}

function storeUse(target: ts.Expression, variables: number): Use {
  const node = unwrap(target);
  if (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node))
    return { usage: 'dereference' };
  if (ts.isIdentifier(node)) {
    const assignment = outermost(node).parent;
    const { parent } = outermost(assignment);
    // `(_a = this.x) === null`, `if ((found = this.x))`
    const isUsedOn =
      isAssignment(assignment) && !ts.isExpressionStatement(parent) && !isComma(parent);
    const use = isUsedOn
      ? follow(assignment, variables)
      : variableUse(node.text, assignment, undefined, variables);
    return use.usage ? use : { usage: 'store' };
  }
  return { usage: 'store' };
}

/**
 * What compilers make of `?.` and `??` for older engines, from the first comparison on:
 *
 *     (_a = this.x) === null || _a === void 0 ? void 0 : _a.y
 *     (_a = this.x) !== null && _a !== void 0 ? _a : y
 *     (_a = this.x) == null ? void 0 : _a.y
 */
function loweredUse(comparison: ts.BinaryExpression, variables: number): Use | undefined {
  const { parent } = comparison;
  const isPair =
    ts.isBinaryExpression(parent) &&
    parent.left === comparison &&
    ts.isBinaryExpression(parent.right) &&
    givesNullish(parent.right.right);
  const test = isPair ? parent : comparison;
  const choice = test.parent;
  const tested = unwrap(comparison.left);
  const name = dottedName(isAssignment(tested) ? tested.left : tested);
  if (!ts.isConditionalExpression(choice) || choice.condition !== test || name === undefined)
    return undefined;
  if (!isEquality(comparison))
    return dottedName(choice.whenTrue) === name
      ? fallbackUse(choice, '??', choice.whenFalse, variables)
      : undefined;
  const start = leftmost(choice.whenFalse);
  if (!givesNullish(choice.whenTrue) || dottedName(start) !== name) return undefined;
  return { ...withResult('optional', choice, variables), ...(isAddedTo(start) && { adds: true }) };
}

/** `list.push(1)`, `table[key] = 1`. */
function isAddedTo({ parent }: ts.Node): boolean {
  if (!isMember(parent)) return false;
  const { parent: user } = parent;
  return ts.isCallExpression(user)
    ? user.expression === parent && ADDS.test(nameOfMember(parent) ?? '')
    : isAssignment(user) && user.left === parent && nameOfMember(parent) !== 'length';
}

function fallbackUse(
  whole: ts.Expression,
  operator: '||' | '??',
  fallback: ts.Expression,
  variables: number,
): DirectUse {
  const outer = follow(whole, variables + 1);
  return outer.usage === 'condition'
    ? outer
    : withOperand({ usage: 'fallback', operator }, fallback);
}

/** NaN is expected in `this.hits + 1 || 1`, `(now - this.last) | 0` and `isNaN(Number(this.size))`. */
function calculationUse(calculation: ts.Node): DirectUse {
  for (let steps = 0; steps < MAX_STEPS; steps++) {
    const node = outermost(calculation);
    const { parent } = node;
    if (ts.isCallExpression(parent) && /^is(NaN|Finite)$/.test(lastName(parent.expression) ?? ''))
      return { usage: 'test' };
    if (!ts.isBinaryExpression(parent)) break;
    const { kind } = parent.operatorToken;
    const hasNumber = parent.left === node && ts.isNumericLiteral(parent.right);
    if (hasNumber && (kind === Kind.BarBarToken || kind === Kind.BarToken))
      return withOperand({ usage: 'fallback', operator: '||' }, parent.right);
    if (kind < Kind.PlusToken || kind > Kind.PercentToken) break;
    calculation = parent;
  }
  return { usage: 'arithmetic' };
}

/** Undefined if the value goes on to be that of the whole expression. */
function binaryUse(node: ts.Node, parent: ts.BinaryExpression, variables: number): Use | undefined {
  const isLeft = parent.left === node;
  const other = isLeft ? parent.right : parent.left;
  const { kind } = parent.operatorToken;
  if (isAssignment(parent)) {
    if (isLeft) return { usage: isLogicalAssignment(parent) ? 'fill' : 'update' };
    if (kind === Kind.EqualsToken || isLogicalAssignment(parent)) return storeUse(other, variables);
    return { usage: 'arithmetic' };
  }
  switch (kind) {
    case Kind.CommaToken:
      return isLeft ? { usage: 'discard' } : undefined;
    case Kind.AmpersandAmpersandToken:
      return isLeft ? tested('condition', node, false) : undefined;
    case Kind.BarBarToken:
    case Kind.QuestionQuestionToken:
      return isLeft
        ? fallbackUse(parent, kind === Kind.BarBarToken ? '||' : '??', other, variables)
        : undefined;
    case Kind.EqualsEqualsToken:
    case Kind.EqualsEqualsEqualsToken:
    case Kind.ExclamationEqualsToken:
    case Kind.ExclamationEqualsEqualsToken:
      if (givesNullish(other))
        return loweredUse(parent, variables) ?? tested('test', parent, isEquality(parent));
      return comparison(parent, isEquality(parent) ? '===' : '!==', other);
    case Kind.LessThanToken:
    case Kind.LessThanEqualsToken:
    case Kind.GreaterThanToken:
    case Kind.GreaterThanEqualsToken: {
      const operator = ts.tokenToString(kind)!;
      return comparison(parent, isLeft ? operator : MIRRORED[operator]!, other);
    }
    case Kind.InstanceOfKeyword:
      return isLeft ? tested('test', parent, false) : { usage: 'dereference' };
    case Kind.InKeyword:
      return { usage: isLeft ? 'key' : 'dereference' };
    case Kind.PlusToken:
      return addsText(parent) ? { usage: 'text' } : calculationUse(parent);
    case Kind.BarToken:
    case Kind.AmpersandToken:
    case Kind.CaretToken:
    case Kind.LessThanLessThanToken:
    case Kind.GreaterThanGreaterThanToken:
    case Kind.GreaterThanGreaterThanGreaterThanToken:
      // Bit operations take undefined as 0.
      return { usage: 'fallback', operand: '0' };
    default:
      return calculationUse(parent);
  }
}

function comparison(test: ts.Node, operator: string, other: ts.Expression): DirectUse {
  return withOperand(
    { usage: 'compare', operator, ...branchAfter(test, operator === '!==') },
    other,
  );
}

function argumentUse(
  node: ts.Node,
  call: ts.CallExpression | ts.NewExpression,
  isBoxed: boolean,
): DirectUse | undefined {
  const target = unwrap(call.expression);
  const callee = target.kind === Kind.SuperKeyword ? 'super' : lastName(target);
  const owner = isMember(target) ? lastName(target.expression) : undefined;
  if (owner === 'console') return { usage: 'text', callee: owner };
  if (owner === 'Object' && (callee === 'freeze' || callee === 'seal')) return undefined;
  if (isBoxed) return callee === undefined ? { usage: 'argument' } : { usage: 'argument', callee };
  const position = call.arguments!.indexOf(node as ts.Expression);
  if (callee === undefined) return { usage: 'argument', position };
  if (position === 0 && MAKES_TEXT.test(callee)) return { usage: 'text' };
  if (owner === 'Math' || MAKES_NUMBER.test(callee)) return calculationUse(call);
  if (CANCELS.test(callee)) return { usage: 'discard' };
  if (callee === 'Boolean') return tested('condition', call, false);
  if ((owner === 'Array' || owner === 'Number') && callee.startsWith('is'))
    return tested('test', call, false);
  if (owner === 'Object' && callee === 'assign' && position > 0) return { usage: 'spread' };
  if (owner === 'Object' && /^(assign|keys|values|entries)$/.test(callee))
    return { usage: 'dereference' };
  const ifUnset = branchOnComparison(call);
  return { usage: 'argument', callee, position, ...(ifUnset && { ifUnset }) };
}

/** For `if (same(this.x, next))` and `if (keyOf(this.x) === key)`, taking the two to differ. */
function branchOnComparison(call: ts.CallExpression | ts.NewExpression): Branch | undefined {
  const { parent } = outermost(call);
  const isCompared = ts.isBinaryExpression(parent) && EQUALITIES.has(parent.operatorToken.kind);
  if (isCompared) return branchAfter(parent, !isEquality(parent), false).ifUnset;
  return call.arguments!.length === 2 ? branchAfter(call, false, false).ifUnset : undefined;
}

function withResult(usage: 'call' | 'optional', expression: ts.Node, variables: number): Use {
  if (variables > MAX_VARIABLES) return { usage };
  while (ts.isOptionalChain(expression.parent) && expression.parent.expression === expression)
    expression = expression.parent;
  const result = follow(expression, variables + 1);
  if (result.result) delete result.result;
  return result.usage ? { usage, result } : { usage };
}

/** Undefined if the value goes on to be that of its parent. */
function useBy(
  parent: ts.Node,
  node: ts.Node,
  isBoxed: boolean,
  variables: number,
): Use | undefined {
  switch (parent.kind) {
    case Kind.PropertyAccessExpression:
    case Kind.ElementAccessExpression: {
      const member = parent as ts.PropertyAccessExpression;
      if (member.expression !== node) return { usage: 'key' };
      // [this.first, this.last].join(' ')
      if (isBoxed) return nameOfMember(member) === 'join' ? { usage: 'text' } : {};
      const use: Use = member.questionDotToken
        ? withResult('optional', member, variables)
        : { usage: nameOfMember(member) === 'bind' ? 'bind' : 'dereference' };
      if (isAddedTo(node)) use.adds = true;
      return use;
    }
    case Kind.CallExpression:
    case Kind.NewExpression: {
      const call = parent as ts.CallExpression;
      if (call.expression !== node) return argumentUse(node, call, isBoxed);
      if (parent.kind === Kind.NewExpression) return { usage: 'dereference' };
      return withResult(call.questionDotToken ? 'optional' : 'call', call, variables);
    }
    case Kind.BinaryExpression:
      return binaryUse(node, parent as ts.BinaryExpression, variables);
    case Kind.IfStatement:
    case Kind.WhileStatement:
    case Kind.DoStatement:
      return tested('condition', node, false);
    case Kind.ForStatement:
      return { usage: (parent as ts.ForStatement).condition === node ? 'condition' : 'discard' };
    case Kind.ConditionalExpression:
      return (parent as ts.ConditionalExpression).condition === node
        ? tested('condition', node, false)
        : undefined;
    case Kind.PrefixUnaryExpression:
      switch ((parent as ts.PrefixUnaryExpression).operator) {
        case Kind.ExclamationToken:
          return tested('condition', node, false);
        case Kind.PlusPlusToken:
        case Kind.MinusMinusToken:
          return { usage: 'update' };
        case Kind.TildeToken:
          return { usage: 'fallback', operand: '0' };
        default:
          return calculationUse(parent);
      }
    case Kind.PostfixUnaryExpression:
      return { usage: 'update' };
    case Kind.TypeOfExpression:
      return typeofUse(parent);
    case Kind.SwitchStatement:
    case Kind.CaseClause:
      return { usage: 'compare' };
    case Kind.TemplateSpan:
    case Kind.JsxExpression:
      return { usage: parent.kind === Kind.TemplateSpan ? 'text' : 'argument' };
    case Kind.ComputedPropertyName:
      return { usage: 'key' };
    case Kind.TaggedTemplateExpression:
      return { usage: 'call' };
    case Kind.ForOfStatement:
    case Kind.SpreadElement:
      return { usage: 'dereference' };
    case Kind.YieldExpression:
      return (parent as ts.YieldExpression).asteriskToken ? { usage: 'dereference' } : {};
    case Kind.ForInStatement:
    case Kind.SpreadAssignment:
      return { usage: 'spread' };
    case Kind.ExpressionWithTypeArguments:
      return { usage: 'extends' };
    case Kind.ExpressionStatement:
    case Kind.VoidExpression:
    case Kind.DeleteExpression:
      return { usage: 'discard' };
    case Kind.ReturnStatement:
    case Kind.ArrowFunction:
      return { usage: 'return' };
    case Kind.PropertyDeclaration:
      return { usage: 'store' };
    case Kind.VariableDeclaration:
    case Kind.Parameter:
    case Kind.BindingElement: {
      const { name } = parent as ts.VariableDeclaration;
      if (!ts.isIdentifier(name)) return { usage: 'dereference' };
      return variableUse(
        name.text,
        parent,
        isMember(node) ? nameOfMember(node) : undefined,
        variables,
      );
    }
    case Kind.AwaitExpression:
    case Kind.PropertyAssignment:
    case Kind.ShorthandPropertyAssignment:
    case Kind.ObjectLiteralExpression:
    case Kind.ArrayLiteralExpression:
      return undefined;
    default:
      return {};
  }
}

/** The key under which a literal holds a value. */
function keyIn(parent: ts.Node): string | undefined {
  if (ts.isArrayLiteralExpression(parent)) return '';
  if (!ts.isPropertyAssignment(parent) && !ts.isShorthandPropertyAssignment(parent))
    return undefined;
  return ts.isIdentifier(parent.name) ? parent.name.text : '';
}

/** `variables` counts how many the value has been followed through. */
function follow(expression: ts.Node, variables: number): Use {
  let boxed: string | undefined;
  for (let steps = 0; steps < MAX_STEPS && variables <= 2 * MAX_VARIABLES; steps++) {
    const node = outermost(expression);
    const { parent } = node;
    if (!parent) break;
    const use = useBy(parent, node, boxed !== undefined, variables);
    if (use && (boxed === undefined || use.usage === 'text')) return use;
    // What is done to `[this.x]` is not done to `this.x`, but it travels with it.
    if (use) {
      delete use.position;
      return { ...(PASSES_ON.has(use.usage) && use), boxed: boxed! };
    }
    boxed ??= keyIn(parent);
    expression = parent;
  }
  return {};
}

/** What is first done with a variable after `declaration`. `member` is what the value was read from. */
function variableUse(
  name: string,
  declaration: ts.Node,
  member: string | undefined,
  variables: number,
): Use {
  if (variables >= MAX_VARIABLES) return {};
  let first: Use | undefined;
  for (const mention of mentionsOf(name, declaration)) {
    const use = follow(mention, variables + 1);
    use.indirect = true;
    if (TESTS.has(use.usage)) return first ?? use;
    if (!PASSES_ON.has(use.usage)) return use;
    const isReplaced = member && assigns(member, declaration, mention.pos);
    first ??= isReplaced ? { usage: 'previous', indirect: true } : use;
  }
  return first ?? {};
}

function statementAround(node: ts.Node): ts.Node {
  for (let steps = 0; steps < MAX_STEPS && node.parent; steps++) {
    if (ts.isStatement(node) || ts.isClassElement(node)) break;
    node = node.parent;
  }
  return node;
}

/** Tells apart the branches that have to do with the tested member itself. */
function branchForMember(branch: 'acts' | 'skips', read: ts.Node, member: string): DirectUse {
  const statement = statementAround(read);
  // const old = this.x; if (old) old.close();
  const isCopied = ts.isVariableStatement(statement);
  const { end } = isCopied ? statement.parent : statement;
  if (branch === 'acts') return { ifUnset: assigns(member, read, end) ? 'fills' : branch };
  const variable = isCopied && assignedName(read);
  const uses = variable ? mentionsOf(variable, read) : mentionsOfMember(member, read, end);
  if (!isCopied && uses.length === 0) return { ifUnset: branch };
  return { ifUnset: 'skips-use', ...(uses.some(isAddedTo) && { adds: true }) };
}

/** `if (now - this.last < 300) return; this.last = now;` counts on NaN to fail the first time. */
function isFirstTimeTest(member: string, read: ts.Node): boolean {
  const difference = outermost(read).parent;
  if (!ts.isBinaryExpression(difference) || difference.operatorToken.kind !== Kind.MinusToken)
    return false;
  const test = outermost(difference).parent;
  if (!ts.isBinaryExpression(test)) return false;
  const operator = ts.tokenToString(test.operatorToken.kind);
  const holdsWhenRecent = test.left === outermost(difference) ? '<' : '>';
  return (
    (operator === holdsWhenRecent || operator === `${holdsWhenRecent}=`) &&
    assigns(member, read, statementAround(read).parent.end)
  );
}

/** For a member access, a class's name, or a call such as `Reflect.get(this, 'x')`. */
export function useOf(expression: ts.Node): Use {
  const use = withDestination(follow(expression, 0), expression);
  const member = isMember(expression) && expression.pos >= 0 ? nameOfMember(expression) : undefined;
  if (member === undefined) return use;
  if (use.usage === 'arithmetic' && isFirstTimeTest(member, expression))
    return { usage: 'previous' };
  const isProbe =
    !use.ifUnset &&
    (use.usage === 'argument'
      ? ts.isIfStatement(statementAround(expression))
      : TESTS.has(use.usage) && use.usage !== 'optional' && !use.operand);
  if (use.ifUnset === 'acts' || use.ifUnset === 'skips')
    Object.assign(use, branchForMember(use.ifUnset, expression, member));
  // `this.x ?? (this.x = [])`, `if (!record(this.x)) this.x = {}`.
  else if (isProbe && assigns(member, expression, statementAround(expression).end))
    use.ifUnset = 'fills';
  return use;
}

/** For a test such as `'x' in this`. */
export function useOfExistenceTest(test: ts.Node): Use {
  return { ...tested('test', test, false), usage: 'exists' };
}

type Bound = ts.ParameterDeclaration | ts.BindingElement | ts.ObjectLiteralElement;

/** For a parameter, or one property of a destructuring pattern. */
export function useOfBinding(binding: Bound): Use {
  const use = firstUseOf(binding);
  if (ts.isPropertyAssignment(binding) || !binding.name || use.into !== undefined) return use;
  return withDestinationOfName(use, binding.name, binding);
}

function firstUseOf(binding: Bound): Use {
  if (ts.isShorthandPropertyAssignment(binding)) {
    const { objectAssignmentInitializer: fallback, name } = binding;
    return fallback
      ? withOperand({ usage: 'fallback' }, fallback)
      : variableUse(name.text, binding, undefined, 0);
  }
  if (ts.isPropertyAssignment(binding)) {
    const target = binding.initializer;
    return ts.isBinaryExpression(target)
      ? withOperand({ usage: 'fallback' }, target.right)
      : storeUse(target, 0);
  }
  if (!ts.isParameter(binding) && !ts.isBindingElement(binding)) return {};
  if (binding.dotDotDotToken) return {};
  if (binding.initializer) return withOperand({ usage: 'fallback' }, binding.initializer);
  if (!ts.isIdentifier(binding.name)) return { usage: 'dereference' };
  if (ts.isParameterPropertyDeclaration(binding, binding.parent))
    return { usage: 'store', into: binding.name.text };
  return variableUse(binding.name.text, binding, undefined, 0);
}
