/** Lists a file's literals, each with how plainly the statement or member around it names a secret. */
import * as ts from 'typescript';
import { isName, suspicionOf } from '../../runtime/inspect/secret-names.ts';
import { Kind } from '../../syntax/kind.ts';
import { startOf } from '../../syntax/nodes.ts';

/** `key` is 1, `token` is 2 and `password` is 3. */
export const Level = { None: 0, IfRandom: 1, UnlessPlain: 2, Any: 3 } as const;
const LEVELS = { none: 0, 'if-random': 1, 'unless-plain': 2, any: 3 };
export const levelOf = (name: string): number => LEVELS[suspicionOf(name)];

/** A statement, member, variable, parameter or attribute, without those inside it. */
export interface Unit {
  node: ts.Node;
  /** Where its leading comments may start. */
  pos: number;
  outer: Unit | undefined;
  /** How much of the outer unit's level holds in this one. */
  inherits: number;
  level: number;
  /** The `'db_password'` in `set('db_password', 'x')`, which is no secret itself. */
  label?: Literal;
}

export interface Literal {
  /** Of the text between its quotes. */
  start: number;
  end: number;
  value: string;
  unit: Unit;
  /** What it is a value of: `password` in `password = given || 'x'` and in `password === 'x'`. */
  name: string | undefined;
  /** A member's key, a module's name, or the `'string'` after `typeof`. */
  isKey: boolean;
}

interface Visit {
  node: ts.Node;
  parent: ts.Node;
  unit: Unit;
  name: string | undefined;
  inherits: number;
}

const LONGEST_COMMAND = 100;

const UNITS = new Set([
  Kind.PropertyDeclaration,
  Kind.MethodDeclaration,
  Kind.GetAccessor,
  Kind.SetAccessor,
  Kind.Constructor,
  Kind.PropertySignature,
  Kind.MethodSignature,
  Kind.PropertyAssignment,
  Kind.ShorthandPropertyAssignment,
  Kind.EnumMember,
  Kind.VariableDeclaration,
  Kind.Parameter,
  Kind.JsxAttribute,
  Kind.CaseClause,
]);

const isUnit = ({ kind }: ts.Node): boolean =>
  UNITS.has(kind) ||
  (kind >= Kind.FirstStatement && kind <= Kind.LastStatement) ||
  (kind >= Kind.FunctionDeclaration && kind <= Kind.ModuleDeclaration) ||
  (kind >= Kind.NamespaceExportDeclaration && kind <= Kind.ImportDeclaration) ||
  kind === Kind.ExportAssignment ||
  kind === Kind.ExportDeclaration;

const isQuoted = ({ kind }: ts.Node): boolean =>
  kind >= Kind.StringLiteral && kind <= Kind.TemplateTail;

/** The last name in `a`, `a.b`, `a['b']` or `a.b()`. */
function nameOf(node: ts.Node | undefined): string | undefined {
  while (node && ts.isCallExpression(node)) node = node.expression;
  if (node && ts.isPropertyAccessExpression(node)) node = node.name;
  else if (node && ts.isElementAccessExpression(node)) node = node.argumentExpression;
  return node && (ts.isMemberName(node) || ts.isStringLiteralLike(node)) ? node.text : undefined;
}

/** What `child` is a value of, given that `parent` is a value of `name`. */
function nameFor(child: ts.Node, parent: ts.Node, name: string | undefined): string | undefined {
  switch (parent.kind) {
    case Kind.ParenthesizedExpression:
    case Kind.AsExpression:
    case Kind.SatisfiesExpression:
    case Kind.JsxExpression:
      return name;
    case Kind.ArrayLiteralExpression: {
      // `['--password', 'x']`
      const { elements } = parent as ts.ArrayLiteralExpression;
      const before =
        elements.length < LONGEST_COMMAND && elements[elements.indexOf(child as ts.Expression) - 1];
      return before && ts.isStringLiteral(before) && before.text.startsWith('--')
        ? before.text
        : name;
    }
    case Kind.ConditionalExpression:
      return child === (parent as ts.ConditionalExpression).condition ? undefined : name;
    case Kind.BinaryExpression: {
      const { left, right, operatorToken } = parent as ts.BinaryExpression;
      if (operatorToken.kind === Kind.PlusToken || operatorToken.kind === Kind.CommaToken) return;
      const other = child === right ? left : right;
      const own = isQuoted(other) ? undefined : nameOf(other);
      return own !== undefined && levelOf(own) > 0 ? own : name;
    }
  }
  const holder = parent as ts.VariableDeclaration;
  return holder.initializer === child ? nameOf(holder.name) : undefined;
}

function isKey(node: ts.Node, parent: ts.Node): boolean {
  const holder = parent as ts.Node & Record<string, ts.Node | undefined>;
  if (ts.isCallExpression(parent))
    return parent.expression.kind === Kind.ImportKeyword || nameOf(parent) === 'require';
  if (ts.isBinaryExpression(parent))
    return ts.isTypeOfExpression(parent.left) || parent.operatorToken.kind === Kind.InKeyword;
  return [holder.name, holder.argumentExpression, holder.moduleSpecifier].includes(node);
}

/** The name that a string is or ends in: `'db.password'`, `'&password='`. */
function nameIn(text: string): string | undefined {
  if (isName(text)) return text;
  if (text.includes('PRIVATE KEY-----')) return 'privateKey';
  return /[:=]\s*['"]?$/.test(text.slice(-4))
    ? /[\w-]+(?=\W*$)/.exec(text.slice(-40))?.[0]
    : undefined;
}

/** Both lists are in the order of the text. */
export function literalsOf(file: ts.SourceFile): { literals: Literal[]; units: Unit[] } {
  const literals: Literal[] = [];
  const units: Unit[] = [];
  const top: Unit = { node: file, pos: 0, outer: undefined, inherits: 0, level: 0 };

  function addLiteral({ node, parent, unit, name }: Visit): void {
    const { kind, text: value } = node as ts.LiteralLikeNode;
    const quote = kind === Kind.JsxText || kind === Kind.NumericLiteral ? 0 : 1;
    const start = (kind === Kind.JsxText ? node.pos : startOf(node, file)) + quote;
    let end = node.end - (kind === Kind.TemplateHead || kind === Kind.TemplateMiddle ? 2 : quote);
    if (kind === Kind.RegularExpressionLiteral) end = file.text.lastIndexOf('/', end);
    const literal = { start, end, value, unit, name, isKey: isKey(node, parent) };
    literals.push(literal);
    // `hidden ? 'password' : 'text'` is about none, and nor is `['name', 'password', 'email']`.
    const isChoice =
      ts.isConditionalExpression(parent) ||
      (ts.isArrayLiteralExpression(parent) && parent.elements.length > 2);
    const level = isChoice ? 0 : levelOf(nameIn(value) ?? '');
    // `{ name: 'db_password', value: 'x' }`
    const isPair = (unit.node as ts.PropertyAssignment).initializer === node && name !== undefined;
    const isMember = ts.isPropertyAssignment(parent) || ts.isJsxAttribute(parent);
    if (level <= unit.level) return;
    unit.level = level;
    unit.label = literal;
    if (isPair && isMember) unit.outer!.level = Math.max(unit.outer!.level, level);
  }

  // A stack, since `a + b + c + …` nests as deep as it is long.
  const stack: Visit[] = [];
  const children: Visit[] = [];
  for (
    let visit: Visit | undefined = {
      node: file,
      parent: file,
      unit: top,
      name: undefined,
      inherits: 0,
    };
    visit;
    visit = stack.pop()
  ) {
    const { node, parent, name } = visit;
    let { unit, inherits } = visit;
    if (node.kind <= Kind.LastToken) {
      addLiteral(visit);
      continue;
    }

    if (isUnit(node)) {
      const isFirst = ts.isVariableDeclarationList(parent) && parent.declarations[0] === node;
      unit = { node, pos: isFirst ? unit.pos : node.pos, outer: unit, inherits, level: 0 };
      units.push(unit);
      inherits = Level.Any;
    }
    // All of `getPassword() {…}` is about one, but not all of `class PasswordForm {…}` or `it('password', () => {…})`.
    const isCallback = ts.isFunctionLike(node) && unit.node !== node && name === undefined;
    if (isCallback || ts.isClassLike(node)) inherits = Level.UnlessPlain;
    ts.forEachChild(node, (child) => {
      const { kind } = child;
      if (kind === Kind.Identifier || kind === Kind.PrivateIdentifier) {
        const level = levelOf((child as ts.Identifier).text);
        if (level >= unit.level && level > Level.None)
          [unit.level, unit.label] = [level, undefined];
        return;
      }
      if (kind <= Kind.LastToken && !isQuoted(child) && kind !== Kind.NumericLiteral) return;
      const own = nameFor(child, node, name);
      if (kind === Kind.NumericLiteral && levelOf(own ?? '') < Level.Any) return;
      children.push({ node: child, parent: node, unit, name: own, inherits });
    });
    while (children.length > 0) stack.push(children.pop()!);
  }
  return { literals, units };
}
