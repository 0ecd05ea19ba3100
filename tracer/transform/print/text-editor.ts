/** Edits a file's text. Everything else stays as it is written, and on its line. */
import * as ts from 'typescript';
import type { Editor, Part } from '../editor.ts';
import { Kind } from '../../syntax/kind.ts';
import { isComma, isInList, startOf } from '../../syntax/nodes.ts';
import { Splices } from './splices.ts';

const PURE = /\/\*\s*[#@]__PURE__\s*\*\/\s*$/;
/** What lies between the children of a replaced expression. */
const OPERATOR = /^((?:\s|\/\*[^]*?\*\/|\/\/.*)*)(\+\+|--|[^=]*=)/;

/** A line break or a brace may stand in for its semicolon. */
function endsLoosely({ kind }: ts.Node): boolean {
  return (
    kind === Kind.ExpressionStatement ||
    kind === Kind.VariableStatement ||
    kind === Kind.ReturnStatement ||
    kind === Kind.ThrowStatement ||
    kind === Kind.ExportAssignment ||
    kind === Kind.PropertyDeclaration
  );
}

export class TextEditor implements Editor {
  readonly splices: Splices;
  readonly #file: ts.SourceFile;
  readonly #hasAnnotations: boolean;
  /** Statements, by position, that are to get a semicolon before them. */
  readonly #unseparated = new Set<number>();
  /** The ends of statements that are to get one. */
  readonly #unterminated = new Set<number>();

  constructor(file: ts.SourceFile) {
    this.splices = new Splices(file.text);
    this.#file = file;
    this.#hasAnnotations = file.text.includes('__PURE__');
  }

  get count(): number {
    return this.splices.count;
  }

  wrap(node: ts.Node, before: string, after: string): void {
    const needsParentheses = isComma(node);
    const start = this.#startOf(node);
    this.splices.open(needsParentheses ? `${before}(` : before, start);
    this.splices.close(needsParentheses ? `)${after}` : after, node.end);
    this.#keepApart(node);
  }

  replace(node: ts.Expression, parts: Part[]): void {
    const start = this.#startOf(node);
    let position = start;
    let code = '';
    const flush = (end: number, opens: boolean): void => {
      const [, trivia = '', operator = ''] =
        OPERATOR.exec(this.#file.text.slice(position, end)) ?? [];
      const from = position + trivia.length;
      const to = from + operator.length;
      if (opens) this.splices.open(code, from, to);
      else this.splices.close(code, from, to);
    };
    for (const part of parts) {
      if (typeof part === 'string') code += part;
      else {
        flush(this.#startOf(part), position === start);
        position = part.end;
        code = '';
      }
    }
    flush(node.end, false);
    this.#keepApart(node);
  }

  surround(node: ts.Node, before: string, after: string): void {
    const { text, statements } = this.#file;
    const inList = isInList(node);
    // Comments stay with their statement, apart from the file's first, which may be pragmas.
    const start = node === statements[0] ? this.#startOf(node) : node.pos;
    const lead = !inList ? '{' : start === 0 || /[;{]/.test(text[node.pos - 1] ?? ';') ? '' : ';';
    if (before || !inList) this.splices.open(lead + before, start, start, this.#startOf(node));
    if (after || !inList)
      this.splices.close(
        (text[node.end - 1] === ';' ? '' : ';') + after + (inList ? '' : '}'),
        node.end,
      );
    // What is put after it has its own semicolon, and one more would part `if` from `else`.
    if (after || !inList) this.#unterminated.delete(node.end);
  }

  prepend(owner: ts.Block | ts.ClassLikeDeclaration, code: string): void {
    const { pos } = ts.isBlock(owner) ? owner.statements : owner.members;
    // The engine shows an implicit constructor's frame at the start of its class.
    const start = ts.isBlock(owner)
      ? pos
      : this.#file.text.indexOf('class', owner.modifiers?.end ?? this.#startOf(owner));
    this.splices.open(code, pos, pos, start);
  }

  complete(node: ts.PropertyDeclaration | ts.CatchClause, code: string): void {
    if (ts.isCatchClause(node)) return this.splices.close(`(${code})`, node.block.pos);
    // `!` may not stand beside an initializer.
    const mark = node.exclamationToken;
    if (mark) this.splices.close('', mark.end - 1, mark.end);
    this.splices.close(` = ${code};`, (node.type ?? node.questionToken ?? node.name).end);
  }

  decorate(node: ts.ClassLikeDeclaration, code: string): void {
    this.splices.close(` @(${code})`, node.modifiers!.findLast(ts.isDecorator)!.end);
  }

  spreadBefore(element: ts.SpreadElement, code: string): void {
    this.splices.open(`...${code},`, this.#startOf(element));
  }

  copy(node: ts.Identifier): string {
    return node.text;
  }

  finish(): Splices {
    for (const position of this.#unseparated) this.splices.open(';', position);
    for (const position of this.#unterminated) this.splices.close(';', position);
    return this.splices;
  }

  /** A `__PURE__` comment has to stay next to its call. */
  #startOf(node: ts.Node): number {
    const start = startOf(node, this.#file);
    const annotation = this.#hasAnnotations && PURE.exec(this.#file.text.slice(node.pos, start));
    return annotation ? node.pos + annotation.index : start;
  }

  /** In `a = b ⏎ this.c()`, a parenthesis at the end of one line or the start of the next would make a call. */
  #keepApart(node: ts.Node): void {
    const { text } = this.#file;
    const before = text[node.pos - 1];
    if (before !== undefined && !';{(,='.includes(before)) {
      let first = node;
      while (first.kind !== Kind.ExpressionStatement && first.parent?.pos === node.pos)
        first = first.parent;
      if (first.kind === Kind.ExpressionStatement && isInList(first))
        this.#unseparated.add(node.pos);
    }
    if (/[;,).}]/.test(text[node.end] ?? ';')) return;
    let last = node;
    while (!endsLoosely(last) && last.parent?.end === node.end) last = last.parent;
    if (endsLoosely(last)) this.#unterminated.add(node.end);
  }
}
