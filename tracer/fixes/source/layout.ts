/** Removes, inserts and moves members and statements, keeping comments, indentation and line ends. */
import * as ts from 'typescript';
import { descendants } from '../../syntax/surroundings.ts';
import { insert, refuse, type Splice } from '../change.ts';

/** A comment at the top of a file that is about the file, and stays there. */
const FILE_COMMENT =
  /^\/\/\/|@(ts-(no)?check|license|file|module|jsx|flow|\w+-environment)|copyright|spdx|eslint-(disable\s|env)/i;

const lineStart = (text: string, offset: number): number =>
  Math.max(text.lastIndexOf('\n', offset - 1), text.lastIndexOf('\r', offset - 1), -1) + 1;

/** The offset past the line break, if only spaces stand between `offset` and the end of its line. */
function pastLineEnd(text: string, offset: number): number | undefined {
  const rest = /[ \t]*(\r\n|[\r\n]|$)/y;
  rest.lastIndex = offset;
  return rest.test(text) ? rest.lastIndex : undefined;
}

/** The line break in use at a node. */
export function lineBreakAt(node: ts.Node): string {
  const { text } = node.getSourceFile();
  return (/\r\n|[\r\n]/.exec(text.slice(node.getStart())) ?? /\r\n|[\r\n]/.exec(text))?.[0] ?? '\n';
}

/** The indentation of the line on which a node starts. */
export function indentOf(node: ts.Node): string {
  const { text } = node.getSourceFile();
  return /^[ \t]*/.exec(text.slice(lineStart(text, node.getStart()), node.getStart()))![0];
}

/** One level of indentation, as between a member and its class. */
export function indentStepOf(member: ts.Node): string {
  return indentOf(member).slice(indentOf(member.parent).length) || '  ';
}

/** A node with the comments directly above it and those after it on its line. */
export interface Extent {
  start: number;
  end: number;
}

export function extentOf(node: ts.Node): Extent {
  const { text } = node.getSourceFile();
  let start = node.getStart();
  for (const { pos, end } of (ts.getLeadingCommentRanges(text, node.pos) ?? []).toReversed()) {
    const isApart = (text.slice(end, start).match(/\r\n|[\r\n]/g)?.length ?? 0) > 1;
    if (isApart || (node.pos === 0 && FILE_COMMENT.test(text.slice(pos, end)))) break;
    start = pos;
  }
  return { start, end: ts.getTrailingCommentRanges(text, node.end)?.at(-1)?.end ?? node.end };
}

export function startsLine(text: string, offset: number): boolean {
  return offset === 0 || /^[ \t]*$/.test(text.slice(lineStart(text, offset), offset));
}

/** Whether no other code shares a line with the node. */
export function hasOwnLines(node: ts.Node): boolean {
  const { text } = node.getSourceFile();
  const { start, end } = extentOf(node);
  return startsLine(text, start) && pastLineEnd(text, end) !== undefined;
}

/** Where the blank line above the line at `offset` starts, if there is one. */
function blankLineAbove(text: string, offset: number): number | undefined {
  const match = /(?:\r\n|\r(?!\n)|\n)([ \t]*(?:\r\n|[\r\n]))$/.exec(
    text.slice(Math.max(0, offset - 200), offset),
  );
  return match ? offset - match[1]!.length : undefined;
}

/** Deletes a range. If it has lines of its own they go too, and so does a blank line that is then spare. */
function deletion(file: ts.SourceFile, { start, end }: Extent): Splice {
  const { text } = file;
  const nextLine = pastLineEnd(text, end);
  if (nextLine === undefined) {
    return { file, start, end: end + /^[ \t]*/.exec(text.slice(end))![0].length, text: '' };
  }
  if (!startsLine(text, start)) {
    return { file, start: text.slice(0, start).trimEnd().length, end, text: '' };
  }
  let [from, to] = [start && lineStart(text, start), nextLine];
  const blankAbove = blankLineAbove(text, from);
  const blankBelow = to < text.length ? pastLineEnd(text, to) : undefined;
  const isFirst = /(^|\{)$/.test(text.slice(0, from).trimEnd().slice(-1));
  if (blankBelow !== undefined && (blankAbove !== undefined || isFirst)) to = blankBelow;
  else if (/^\s*(\}|$)/.test(text.slice(to))) from = blankAbove ?? from;
  // A file that ended without a line break still does.
  if (end === text.length) from = text.slice(0, from).replace(/\r?\n$|\r$/, '').length;
  return { file, start: from, end: to, text: '' };
}

/** Deletes ranges of one file, given in order. Neighbours go as one. */
export function deletions(file: ts.SourceFile, ranges: Extent[]): Splice[] {
  const joined: Extent[] = [];
  for (const { start, end } of ranges) {
    const last = joined.at(-1);
    if (last && file.text.slice(last.end, start).trim() === '') last.end = end;
    else joined.push({ start, end });
  }
  return joined.map((range) => deletion(file, range));
}

const endsInExpression = (node: ts.Node): boolean =>
  ts.isPropertyDeclaration(node) ||
  ts.isVariableStatement(node) ||
  ts.isExpressionStatement(node) ||
  ts.isExportAssignment(node);

/** Without semicolons, `a = 1` and a next line `[b] = 2` would be read as one. */
export function requireSafeNeighbours(siblings: readonly ts.Node[]): void {
  const texts = siblings.map((node) => node.getText());
  const isOpen = (node: ts.Node, index: number): boolean =>
    !texts[index]!.endsWith(';') && (!texts[index]!.endsWith('}') || endsInExpression(node));
  // `;[a] = b` gives its semicolon to the statement on the line before.
  const lendsSemicolon = texts.some((text) => /[\r\n]\s*;$/.test(text));
  if (
    lendsSemicolon ||
    (siblings.some(isOpen) && texts.some((text) => /^[[(*`+\-/<]/.test(text)))
  ) {
    refuse('the code around it has no semicolons, and two lines could run together');
  }
}

/** A part of a node's text at another indentation. Lines inside a string or a template stay. */
export function reindented(node: ts.Node, { start, end }: Extent, indent: string): string {
  const old = indentOf(node);
  const literals = descendants(node).filter(
    (each) => ts.isStringLiteral(each) || ts.isTemplateLiteralToken(each),
  );
  const text = node.getSourceFile().text.slice(start, end);
  return text.replace(/(?<=[\r\n])[ \t]*(?!\s)/g, (spaces, index: number) => {
    const offset = start + index;
    const isQuoted = literals.some((each) => each.getStart() < offset && offset < each.end);
    return isQuoted || !spaces.startsWith(old) ? spaces : indent + spaces.slice(old.length);
  });
}

/** Moves nodes, given in order, above an earlier sibling. */
export function moveAbove(target: ts.Node, nodes: ts.Node[]): Splice[] {
  const file = target.getSourceFile();
  const { text } = file;
  const { start } = extentOf(target);
  const lineBreak = lineBreakAt(target);
  const isInline = !startsLine(text, start);
  const moved = nodes.map((node, index) => {
    const extent = extentOf(node);
    const own = text.slice(extent.start, node.end);
    const comment = text.slice(node.end, extent.end);
    const needsSemicolon = isInline && !own.endsWith(';') && !ts.isClassLike(node);
    const written = own + (needsSemicolon ? ';' : '') + comment;
    if (isInline && !comment) return `${written} `;
    // Classes that stood apart by blank lines still do.
    const next = nodes[index + 1];
    const isSpaced = next
      ? hasBlankLineAbove(next)
      : hasBlankLineAbove(node) && (!ts.isPropertyDeclaration(node) || hasBlankLineBelow(target));
    return written + lineBreak.repeat(isSpaced ? 2 : 1) + indentOf(target);
  });
  return [insert(file, start, moved.join('')), ...deletions(file, nodes.map(extentOf))];
}

function hasBlankLineAbove(node: ts.Node): boolean {
  const { text } = node.getSourceFile();
  const { start } = extentOf(node);
  return startsLine(text, start) && blankLineAbove(text, lineStart(text, start)) !== undefined;
}

export function hasBlankLineBelow(node: ts.Node): boolean {
  const { text } = node.getSourceFile();
  const nextLine = pastLineEnd(text, extentOf(node).end);
  return nextLine !== undefined && pastLineEnd(text, nextLine) !== undefined;
}
