/**
 * Prints a rewritten file with its source map, without lowering it. What the transformer left alone is
 * copied from the original text, which is several times quicker than TypeScript's printer.
 */
import * as ts from 'typescript';
import { Kind } from '../kind.ts';
import { type Output, writeNew } from './new-node.ts';
import { childrenOf, isReshaped, lacksSemicolon, mayReadAsTypeArguments } from './shape.ts';
import { Writer } from './writer.ts';

const { Synthesized } = ts.NodeFlags;
const SHEBANG = /^#!.*/;
const MAP_COMMENT = /^[ \t]*\/\/[#@] sourceMappingURL=.*/gm;
const PURE = /\/\*\s*[#@]__PURE__\s*\*\/\s*$/;

/** The node of the parsed file that `node` is, or was made from. */
function parsedFrom(node: ts.Node): ts.Node | undefined {
  const original = ts.getOriginalNode(node);
  return original.flags & Synthesized ? undefined : original;
}

class Printer implements Output {
  readonly writer: Writer;
  readonly file: ts.SourceFile;
  readonly #isTypeScript: boolean;
  readonly #hasAnnotations: boolean;
  /** Where the shebang ends. */
  readonly #top: number;
  /** The starts of calls whose `__PURE__` comment was left out, because hooks may come first. */
  readonly #pureCalls = new Set<number>();

  constructor(file: ts.SourceFile) {
    this.writer = new Writer(file);
    this.file = file;
    this.#isTypeScript = !(file.flags & ts.NodeFlags.JavaScriptFile);
    this.#hasAnnotations = file.text.includes('__PURE__');
    this.#top = SHEBANG.exec(file.text)?.[0].length ?? 0;
  }

  writeFile(rewritten: ts.SourceFile, header: string[]): void {
    const { writer, file } = this;
    writer.copyTrivia(0, this.#top);
    if (this.#top > 0) writer.newLine();
    for (const line of header) writer.lines(`${line}\n`);
    for (const statement of rewritten.statements) {
      const isNew = !parsedFrom(statement);
      if (isNew && statement !== rewritten.statements[0]) writer.newLine();
      this.#statement(statement);
      if (isNew) writer.newLine();
    }
    writer.lines(file.text.slice(file.statements.end).replace(MAP_COMMENT, '').trimEnd());
    writer.newLine();
  }

  node(node: ts.Node): void {
    if (!(node.flags & Synthesized)) {
      const start = node.getStart(this.file);
      // A hook repeats names and members ahead of the call that they start.
      if (
        this.#pureCalls.size > 0 &&
        !ts.isIdentifier(node) &&
        !ts.isPropertyAccessExpression(node)
      )
        this.#restoreAnnotation(start);
      return this.writer.copy(start, node.end);
    }
    const original = parsedFrom(node);
    if (!original || isReshaped(node, original)) writeNew(node, this);
    else if (this.#isTypeScript && mayReadAsTypeArguments(node, original, this.file.text))
      this.#comparison(node);
    else this.#splice(node, original);
  }

  statements(list: readonly ts.Node[]): void {
    for (const statement of list) {
      if (!parsedFrom(statement)) this.writer.write(' ');
      this.#statement(statement);
    }
  }

  list(nodes: readonly ts.Node[], separator: string): void {
    for (let index = 0; index < nodes.length; index++) {
      if (index > 0) this.writer.write(separator);
      this.node(nodes[index]!);
    }
  }

  /** A statement or a class member, with the comments above it. */
  #statement(node: ts.Node): void {
    const original = parsedFrom(node);
    if (original) {
      const start = original.getStart(this.file);
      this.writer.copyTrivia(Math.max(original.pos, this.#top), this.#triviaEnd(original, start));
    }
    this.node(node);
    // The next statement may now start with a parenthesis.
    if (original && lacksSemicolon(original, this.file.text)) this.writer.write(';');
  }

  /** The original's text, with the children that changed in their places. */
  #splice(node: ts.Node, original: ts.Node): void {
    const before = childrenOf(original);
    const after = childrenOf(node);
    if (before.length !== after.length) return writeNew(node, this);
    let position = original.getStart(this.file);
    if (node.kind === Kind.CallExpression || node.kind === Kind.NewExpression)
      this.#restoreAnnotation(position);
    for (let index = 0; index < before.length; index++) {
      const old = before[index]!;
      const current = after[index]!;
      if (old === current) continue;
      position = Array.isArray(old)
        ? this.#replaceList(original, old as never, current as never, position)
        : this.#replace(old as ts.Node, current as ts.Node, position);
    }
    this.writer.copy(position, original.end);
  }

  /** Copies from `position` up to `old`, and returns where to go on. */
  #replace(old: ts.Node, current: ts.Node, position: number): number {
    const start = old.getStart(this.file);
    if (position < start) {
      this.writer.copy(position, old.pos);
      this.writer.copyTrivia(Math.max(position, old.pos), this.#triviaEnd(old, start));
    }
    this.writer.mark(start);
    this.node(current);
    return old.end;
  }

  #replaceList(
    owner: ts.Node,
    old: ts.NodeArray<ts.Node>,
    current: ts.NodeArray<ts.Node>,
    position: number,
  ): number {
    const { statements, members, modifiers } = owner as unknown as Record<string, unknown>;
    if (old === statements || old === members) {
      this.writer.copy(position, old.pos);
      this.statements(current);
      return old.end;
    }
    if (old.length !== current.length) {
      this.writer.copy(position, old[0]!.getStart(this.file));
      this.list(current, old === modifiers ? ' ' : ', ');
      return old.at(-1)!.end;
    }
    for (let index = 0; index < old.length; index++) {
      if (old[index] !== current[index])
        position = this.#replace(old[index]!, current[index]!, position);
    }
    return position;
  }

  /** `left > [right][0]`: no call can start with a bracket. */
  #comparison({ left, operatorToken, right }: ts.BinaryExpression): void {
    this.node(left);
    this.writer.write(' ');
    this.node(operatorToken);
    this.writer.write(' [');
    this.node(right);
    this.writer.write('][0]');
  }

  /** Where the comments before `node` end, leaving out an annotation that has to stay with its call. */
  #triviaEnd(node: ts.Node, start: number): number {
    const annotation = this.#hasAnnotations && PURE.exec(this.file.text.slice(node.pos, start));
    if (!annotation) return start;
    this.#pureCalls.add(start);
    return node.pos + annotation.index;
  }

  #restoreAnnotation(start: number): void {
    if (this.#pureCalls.delete(start)) this.writer.write(' /*#__PURE__*/');
  }
}

/** `header` holds lines to put above the first statement. */
export function print(
  rewritten: ts.SourceFile,
  original: ts.SourceFile,
  header: string[],
): { code: string; mappings: string } {
  const printer = new Printer(original);
  printer.writeFile(rewritten, header);
  return printer.writer.result();
}
