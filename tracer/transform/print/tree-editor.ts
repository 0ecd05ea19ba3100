/**
 * Edits a file's tree, for a compiler that runs us as a transformer. New code is parsed with a name
 * in the place of each of the program's nodes, which keeps the compiler's knowledge of them.
 */
import * as ts from 'typescript';
import { appendTo } from '../../trace/lists.ts';
import type { Editor, Part } from '../editor.ts';
import { isInList } from '../../syntax/nodes.ts';

const { factory } = ts;
const HOLE = '$initraceHole';

type List = ts.NodeArray<ts.Node>;

function listOf(node: ts.Node): List | undefined {
  return ts.isClassLike(node) ? node.members : (node as Partial<ts.Block>).statements;
}

function withList(node: ts.Node, items: ts.Node[]): ts.Node {
  const list = ts.setTextRange(factory.createNodeArray(items), listOf(node)) as never;
  if (ts.isSourceFile(node)) return factory.updateSourceFile(node, list);
  if (ts.isBlock(node)) return factory.updateBlock(node, list);
  if (ts.isModuleBlock(node)) return factory.updateModuleBlock(node, list);
  if (ts.isCaseClause(node)) return factory.updateCaseClause(node, node.expression, list);
  if (ts.isDefaultClause(node)) return factory.updateDefaultClause(node, list);
  const { modifiers, name, typeParameters, heritageClauses } = node as ts.ClassLikeDeclaration;
  const update = ts.isClassDeclaration(node)
    ? factory.updateClassDeclaration
    : factory.updateClassExpression;
  return update(node as never, modifiers, name, typeParameters, heritageClauses, list);
}

function forgetPositions(node: ts.Node): void {
  ts.forEachChild(node, forgetPositions, (list) => {
    Object.assign(list, { pos: -1, end: -1 }).forEach(forgetPositions);
  });
  Object.assign(node, { pos: -1, end: -1, flags: node.flags | ts.NodeFlags.Synthesized });
}

export class TreeEditor implements Editor {
  count = 0;
  readonly #context: ts.TransformationContext;
  readonly #holes: ts.Node[] = [];
  readonly #replacements = new Map<ts.Node, Part[][]>();
  readonly #surroundings = new Map<ts.Node, [before: string, after: string]>();
  readonly #additions = new Map<ts.Node, string>();
  /** A decorator to follow a decorator, or what is spread before an element. */
  readonly #neighbours = new Map<ts.Node, string>();
  readonly #results = new Map<ts.Node, ts.Node>();

  constructor(context: ts.TransformationContext) {
    this.#context = context;
  }

  wrap(node: ts.Node, before: string, after: string): void {
    this.replace(node, [before, node, after]);
  }

  replace(node: ts.Node, parts: Part[]): void {
    this.count++;
    appendTo(this.#replacements, node, parts);
  }

  surround(node: ts.Node, before: string, after: string): void {
    if (!isInList(node)) return this.wrap(node, `{${before}`, `;${after}}`);
    this.count++;
    const [inner, rest] = this.#surroundings.get(node) ?? ['', ''];
    this.#surroundings.set(node, [before + inner, rest + after]);
  }

  prepend(owner: ts.Node, code: string): void {
    this.count++;
    this.#additions.set(owner, code + (this.#additions.get(owner) ?? ''));
  }

  complete(node: ts.Node, code: string): void {
    this.prepend(node, code);
  }

  decorate(node: ts.ClassLikeDeclaration, code: string): void {
    this.#neighbours.set(node.modifiers!.findLast(ts.isDecorator)!, code);
  }

  spreadBefore(element: ts.SpreadElement, code: string): void {
    this.count++;
    this.#neighbours.set(element, code);
  }

  copy(node: ts.Node): string {
    return HOLE + (this.#holes.push(node) - 1);
  }

  /** Children before their parents, without recursion, as a long sum is a deep tree. */
  apply(file: ts.SourceFile): ts.SourceFile {
    const nodes: ts.Node[] = [file];
    for (const node of nodes) ts.forEachChild(node, (child) => void nodes.push(child));
    for (const node of nodes.reverse()) {
      const result = this.#edited(node);
      if (result !== node) this.#results.set(node, result);
    }
    return this.#resultOf(file) as ts.SourceFile;
  }

  readonly #resultOf = (node: ts.Node): ts.Node => this.#results.get(node) ?? node;

  #edited(node: ts.Node): ts.Node {
    const hasChanges = ts.forEachChild(
      node,
      (child) => this.#results.has(child) || this.#neighbours.has(child),
    );
    const update = (child: ts.Node): ts.VisitResult<ts.Node> => {
      const code = this.#neighbours.get(child);
      const result = this.#resultOf(child);
      if (code === undefined) return result;
      const added = this.#expression(`(${code})`);
      return ts.isDecorator(child)
        ? [result, factory.createDecorator(added)]
        : [factory.createSpreadElement(added), result];
    };
    let result = hasChanges ? ts.visitEachChild(node, update, this.#context) : node;
    result = this.#withAdditions(node, result);
    for (const parts of this.#replacements.get(node) ?? []) {
      const hole = (part: ts.Node): string =>
        this.copy(part === node ? result : this.#resultOf(part));
      const code = parts.map((part) => (typeof part === 'string' ? part : hole(part))).join('');
      const parsed = code.startsWith('{') ? this.#parse(code)[0]! : this.#expression(code);
      result = ts.setSourceMapRange(parsed, node);
    }
    return result;
  }

  #withAdditions(node: ts.Node, result: ts.Node): ts.Node {
    const addition = this.#additions.get(node);
    const list = listOf(node);
    if (list && (addition || list.some((item) => this.#surroundings.has(item)))) {
      const items = list.map((item) => {
        const [before, after] = this.#surroundings.get(item) ?? ['', ''];
        return `${before}${this.copy(this.#resultOf(item))};${after}`;
      });
      const code = (addition ?? '') + items.join('');
      if (!ts.isClassLike(node)) return withList(result, this.#parse(code));
      return withList(result, [...listOf(this.#parse(`class A{${code}}`)[0]!)!]);
    }
    if (addition === undefined) return result;
    if (ts.isCatchClause(result)) {
      const variable = factory.createVariableDeclaration(addition);
      return factory.updateCatchClause(result, variable, result.block);
    }
    const field = result as ts.PropertyDeclaration;
    const { modifiers, name, questionToken, type } = field;
    const value = this.#expression(addition);
    return factory.updatePropertyDeclaration(field, modifiers, name, questionToken, type, value);
  }

  #expression(code: string): ts.Expression {
    return (
      this.#parse(`(${code})`)[0] as ts.ExpressionStatement & {
        expression: ts.ParenthesizedExpression;
      }
    ).expression.expression;
  }

  #parse(code: string): ts.Node[] {
    const filling = (node: ts.Node | undefined): ts.Node | undefined =>
      node && ts.isIdentifier(node) && node.text.startsWith(HOLE)
        ? this.#holes[Number(node.text.slice(HOLE.length))]
        : undefined;
    const fill = (node: ts.Node): ts.Node => {
      const inner = filling(
        ts.isExpressionStatement(node) ? node.expression : (node as ts.PropertyDeclaration).name,
      );
      if (inner && (ts.isStatement(inner) || ts.isClassElement(inner))) return inner;
      return filling(node) ?? ts.visitEachChild(node, fill, this.#context);
    };
    const { statements } = ts.createSourceFile('hooks.ts', code, ts.ScriptTarget.Latest);
    statements.forEach(forgetPositions);
    return statements.map(fill);
  }
}
