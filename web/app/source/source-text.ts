import type { SourceFile } from '../../../tracer/trace/format.ts';
import { lineStartsOf } from '../../../tracer/trace/lines.ts';
import { firstWhere } from '../../timeline/layout/search.ts';
import { type Token, tokenize } from './highlight.ts';

/**
 * Parsing a bundle of megabytes takes seconds, so a large file is coloured a block at a time, when
 * the block is first shown. A block ends, if it can, where a top-level declaration starts.
 */
const BLOCK_SIZE = 16_000;
const MAX_BLOCK_SIZE = 120_000;
const DECLARATION = /(?:export|class|function|const|let|var)\b|\/\*\*/y;

export interface SourceLine {
  text: string;
  /** Offsets are relative to the line. */
  tokens: Token[];
}

export interface SourceText {
  lineCount: number;
  /** Lines start at 1. */
  line(number: number): SourceLine;
}

interface Block {
  start: number;
  tokens?: Token[];
}

function splitIntoBlocks(text: string, lineStarts: number[]): Block[] {
  const blocks: Block[] = [{ start: 0 }];
  for (const start of lineStarts) {
    const size = start - blocks.at(-1)!.start;
    DECLARATION.lastIndex = start;
    if (size > MAX_BLOCK_SIZE || (size > BLOCK_SIZE && DECLARATION.test(text)))
      blocks.push({ start });
  }
  return blocks;
}

export function readSource({ path, text }: SourceFile): SourceText {
  const lineStarts = lineStartsOf(text);
  if (lineStarts.length > 1 && lineStarts.at(-1) === text.length) lineStarts.pop();
  const blocks = splitIntoBlocks(text, lineStarts);

  function tokensBetween(start: number, end: number): Token[] {
    const index = firstWhere(blocks, (block) => block.start > start) - 1;
    const block = blocks[index]!;
    // Only minified code makes a block this long; the rest of it stays uncoloured.
    const blockEnd = Math.min(
      blocks[index + 1]?.start ?? Infinity,
      block.start + 2 * MAX_BLOCK_SIZE,
    );
    block.tokens ??= tokenize(text.slice(block.start, blockEnd), path);
    const offset = start - block.start;
    const length = end - start;
    const first = firstWhere(block.tokens, (token) => token.to > offset);
    const after = firstWhere(block.tokens, (token) => token.from >= offset + length);
    return block.tokens.slice(first, after).map(({ from, to, className }) => ({
      from: Math.max(0, from - offset),
      to: Math.min(length, to - offset),
      className,
    }));
  }

  return {
    lineCount: lineStarts.length,
    line(number) {
      const start = lineStarts[number - 1] ?? text.length;
      const whole = text.slice(start, lineStarts[number]);
      const content = whole.replace(/(?:\r\n?|[\n\u2028\u2029])$/, '');
      return { text: content, tokens: tokensBetween(start, start + content.length) };
    },
  };
}
