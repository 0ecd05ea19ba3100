/**
 * What code reads and changes inside objects other than the one under construction. Any two names
 * may stand for one object, so properties are told apart by their own names alone.
 */
import * as ts from 'typescript';
import { boundName } from '../../syntax/class-members.ts';
import { isMember, isThis, nameOfMember, outermost, unwrap } from '../../syntax/nodes.ts';
import { thisContainerOf, writeTo } from '../../syntax/surroundings.ts';
import type { Project } from './project.ts';
import { isConstant } from './constants.ts';

interface Property {
  /** Left out if it may be any. */
  name?: string | undefined;
  /** The member through which it is reached: `config` for `this.config.host`. */
  member?: string | undefined;
  /** It is reached through a global or a package, as `process.env.PORT` is. */
  isForeign?: boolean;
}

const BUILT_IN =
  /^(console|Math|JSON|Object|Reflect|Array|Number|String|Boolean|Symbol|BigInt|Date|(Weak)?(Map|Set)|RegExp|\w*Error|Promise|URL|Intl|parse(Int|Float)|is(NaN|Finite)|structuredClone|(en|de)codeURI(Component)?)$/;
const CHANGES_FIRST_ARGUMENT =
  /^(Object|Reflect)\.(assign|set|define(Property|Properties)|deleteProperty|setPrototypeOf)$/;
const CHANGES_RECEIVER =
  /^(push|unshift|add|set|pop|shift|splice|delete|clear|sort|reverse|fill|copyWithin)$/;
const BUILT_IN_PROTOTYPES = [Array, String, Number, Map, Set, RegExp].map((each) => each.prototype);

const PRIMITIVE =
  ts.TypeFlags.StringLike |
  ts.TypeFlags.NumberLike |
  ts.TypeFlags.BooleanLike |
  ts.TypeFlags.BigIntLike |
  ts.TypeFlags.Undefined |
  ts.TypeFlags.Null;

const valueOf = (declaration: ts.Node): ts.Node => {
  const { initializer } = declaration as ts.VariableDeclaration;
  return initializer && !ts.isParameter(declaration) ? unwrap(initializer) : declaration;
};

const isCode = (node: ts.Node): boolean =>
  ts.isClassLike(node) || (ts.isFunctionLike(node) && 'body' in node && !!node.body);

/** `a` for `a.b.c`, and `this.a` for `this.a.b`. */
function rootOf(expression: ts.Node): ts.Node {
  const node = unwrap(expression);
  return isMember(node) && !isThis(unwrap(node.expression)) ? rootOf(node.expression) : node;
}

export class Outside {
  readonly reads: Property[] = [];
  readonly changes: Property[] = [];
  /** The globals and packages that it calls, by the names that it has for them. */
  readonly foreignCalls = new Set<string>();
  readonly #project: Project;
  readonly #isObject: (node: ts.Node) => boolean;
  readonly #membersNamed: (name: string | undefined) => ts.Node[];

  constructor(
    project: Project,
    isObject: (node: ts.Node) => boolean,
    membersNamed: (name: string | undefined) => ts.Node[],
  ) {
    this.#project = project;
    this.#isObject = isObject;
    this.#membersNamed = membersNamed;
  }

  /** Takes each node that runs. */
  note(node: ts.Node): void {
    if (isMember(node)) this.#noteAccess(node);
    else if (ts.isCallOrNewExpression(node)) this.#noteInvocation(node);
    else if (ts.isSpreadElement(node) || ts.isSpreadAssignment(node)) {
      this.reads.push(...this.#inside(node.expression));
    } else if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
      this.reads.push(...this.#inside(node.expression));
    } else if (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InKeyword) {
      this.reads.push(...this.#inside(node.right));
    } else if (ts.isBindingElement(node)) {
      const { initializer } = node.parent.parent;
      if (initializer && isThis(unwrap(initializer))) return;
      const isNamed = ts.isObjectBindingPattern(node.parent) && !node.dotDotDotToken;
      const name = isNamed ? boundName(node) : undefined;
      this.reads.push({ name, ...(initializer && this.#originOf(initializer)) });
    }
  }

  #originOf(expression: ts.Node): Property {
    const root = rootOf(expression);
    if (isMember(root) && this.#isObject(root.expression)) return { member: nameOfMember(root) };
    return { isForeign: this.#isForeign(root) };
  }

  #isForeign(root: ts.Node): boolean {
    return (
      ts.isIdentifier(root) &&
      this.#project.declarationsOf(root).every((each) => each.getSourceFile().isDeclarationFile)
    );
  }

  /** Any property of a value, unless it has none that could change. */
  #inside(expression: ts.Node): Property[] {
    const node = unwrap(expression);
    if (ts.isSpreadElement(node)) return this.#inside(node.expression);
    if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap((e) => this.#inside(e));
    if (ts.isObjectLiteralExpression(node)) {
      return node.properties.flatMap((each) => {
        if (ts.isPropertyAssignment(each)) return this.#inside(each.initializer);
        return ts.isShorthandPropertyAssignment(each) ? this.#inside(each.name) : [];
      });
    }
    if (!ts.isIdentifier(node) && !isMember(node) && !isThis(unwrap(node))) {
      const isChoice =
        ts.isConditionalExpression(node) ||
        (ts.isBinaryExpression(node) && /^(\?\?|\|\||&&)$/.test(node.operatorToken.getText()));
      return isChoice || ts.isCallExpression(node) ? this.#unlessPrimitive(node) : [];
    }
    const isFunction = this.#project.declarationsOf(node).some((each) => isCode(valueOf(each)));
    return isFunction ? [] : this.#unlessPrimitive(node);
  }

  #unlessPrimitive(node: ts.Node): Property[] {
    const type = this.#project.checker.getTypeAtLocation(node);
    const parts = type.isUnion() ? type.types : [type];
    return parts.every(({ flags }) => flags & PRIMITIVE) ? [] : [this.#originOf(node)];
  }

  #noteAccess(node: ts.AccessExpression): void {
    const { parent } = outermost(node);
    const isCallee = ts.isCallOrNewExpression(parent) && parent.expression === outermost(node);
    if (isThis(unwrap(node.expression))) {
      const container = thisContainerOf(node);
      const isNew = container && !ts.isMethodDeclaration(container) && !ts.isAccessor(container);
      if (isNew || this.#isObject(node.expression)) return;
    }
    const write = writeTo(node);
    const root = rootOf(node);
    if (isCallee || (!write && this.#isForeign(root) && BUILT_IN.test(root.getText()))) return;
    const name = nameOfMember(node)?.replace(/^\d+$/, 'length');
    const property = { name, ...this.#originOf(node) };
    if (write) this.changes.push(property);
    if (write !== 'set' && !isConstant(node, this.#project)) this.reads.push(property);
  }

  /** Whether the walk goes into the code that a callee stands for. */
  #isInSight(callee: ts.Node): boolean {
    const name = isMember(callee) ? nameOfMember(callee) : undefined;
    if (isMember(callee) && /^(call|apply)$/.test(name ?? '')) {
      return this.#isInSight(unwrap(callee.expression));
    }
    const isOwn = isMember(callee) && this.#isObject(callee.expression);
    const declarations = [
      callee,
      ...this.#project.declarationsOf(callee),
      ...(isOwn ? this.#membersNamed(name) : []),
    ];
    return (
      name === 'bind' ||
      callee.kind === ts.SyntaxKind.SuperKeyword ||
      declarations.some((each) => isCode(valueOf(each)) && !each.getSourceFile().isDeclarationFile)
    );
  }

  #noteInvocation(node: ts.CallExpression | ts.NewExpression): void {
    const callee = unwrap(node.expression);
    if (this.#isInSight(callee)) return;
    const given = (node.arguments ?? []).flatMap((each) => this.#inside(each));
    const root = rootOf(callee);
    const isForeign = this.#isForeign(root);
    const method = isMember(callee) && !isThis(unwrap(callee.expression)) && nameOfMember(callee);
    this.reads.push(...given);
    if (isForeign && BUILT_IN.test(root.getText())) {
      const [target] = CHANGES_FIRST_ARGUMENT.test(callee.getText()) ? node.arguments! : [];
      if (target && !ts.isObjectLiteralExpression(target))
        this.changes.push(this.#originOf(target));
    } else if (method && !isForeign && BUILT_IN_PROTOTYPES.some((each) => method in each)) {
      const inside = this.#inside(callee.expression);
      this.reads.push(...inside);
      for (const name of CHANGES_RECEIVER.test(method) ? ['length', 'size'] : []) {
        this.changes.push(...inside.map((each) => ({ ...each, name })));
      }
    } else if (isForeign && root.getText() !== 'require') {
      this.foreignCalls.add(root.getText());
      this.changes.push(...given);
    } else {
      // A callback, a method of an untyped parameter, or the top level of another module.
      const anything = { member: this.#originOf(callee).member };
      this.reads.push(anything);
      this.changes.push(anything, ...given);
    }
  }
}

/**
 * Whether `changer` could change what `reader` reads. `unset` is a member that has no value in one
 * of the two orders, so that nothing is reached through it there.
 */
export function couldChange(changer: Outside, reader: Outside, unset?: string): boolean {
  const [changes, reads] = [changer.changes, reader.reads].map((all) =>
    all.filter(({ member }) => member === undefined || member !== unset),
  ) as [Property[], Property[]];
  const meet = (a: Property, b: Property): boolean =>
    a.name === undefined || b.name === undefined || a.name === b.name;
  return (
    changes.some((change) => reads.some((read) => meet(change, read))) ||
    (changer.foreignCalls.size > 0 && reads.some(({ isForeign }) => isForeign)) ||
    (reader.foreignCalls.size > 0 && changes.some(({ isForeign }) => isForeign)) ||
    [...changer.foreignCalls].some((name) => reader.foreignCalls.has(name))
  );
}
