/** Text widths are estimated from above, never measured, so a layout is the same everywhere. */

export const CODE_SIZE = 12;
export const PROSE_SIZE = 12.5;
const CELL = 0.61;

/** Replaces what XML forbids, what would break a line, and what would reorder its neighbours. */
export function printable(text: string): string {
  return text
    .replace(/\s*[\n\r\t\u2028\u2029]\s*/g, ' ')
    .replace(/[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069\ufffe\uffff]/gu, '\ufffd');
}

/** Beyond the alphabets, a glyph comes from a fallback font and may be twice as wide. */
function isWide(character: string): boolean {
  return character > '\u052f' && character !== '…';
}

export function codeWidth(text: string, size = CODE_SIZE): number {
  let cells = 0;
  for (const character of text) cells += isWide(character) ? 2.1 : 1;
  return cells * CELL * size;
}

function proseEms(character: string): number {
  if (/[ ijl.,:;'’!|]/.test(character)) return 0.29;
  if (/[frt()"-]/.test(character)) return 0.41;
  if (/[mwMW@%…]/.test(character)) return 0.95;
  if (/[a-z]/.test(character)) return 0.6;
  return isWide(character) ? 1.3 : 0.72;
}

export interface Segment {
  text: string;
  code: boolean;
}

/** Splits a sentence at its backticks. One that has no partner stays as it is. */
export function segmentsOf(sentence: string): Segment[] {
  return sentence
    .split(/`([^`]+)`/)
    .map((text, index) => ({ text, code: index % 2 === 1 }))
    .filter((segment) => segment.text !== '');
}

export function segmentsWidth(segments: Segment[], size = PROSE_SIZE): number {
  let width = 0;
  for (const { text, code } of segments) {
    if (code) width += codeWidth(text, size);
    else for (const character of text) width += proseEms(character) * size;
  }
  return width;
}

export const proseWidth = (sentence: string, size = PROSE_SIZE): number =>
  segmentsWidth(segmentsOf(sentence), size);

/** As much of the code as fits, with an ellipsis; nothing if that would be a letter or two. */
export function fitCode(code: string, width: number, size = CODE_SIZE): string {
  const text = printable(code);
  // Widths are sums of fractions, so an exact fit may be over by a rounding error.
  if (codeWidth(text, size) <= width + 0.5) return text;
  let kept = '';
  let used = codeWidth('…', size);
  for (const character of text) {
    used += codeWidth(character, size);
    if (used > width + 0.5) break;
    kept += character;
  }
  return kept.length < 3 ? '' : `${kept}…`;
}

/** Breaks a sentence into lines of segments. A word wider than a line is cut short. */
export function wrap(sentence: string, width: number, size = PROSE_SIZE): Segment[][] {
  const lines: Segment[][] = [[]];
  for (const { text, code } of segmentsOf(printable(sentence))) {
    for (const word of text.split(/(?<= )/)) {
      const segment = { text: word, code };
      if (segmentsWidth([segment], size) > width)
        segment.text = fitCode(word, width * (code ? 1 : 0.6), size);
      const line = lines.at(-1) ?? [];
      const last = line.at(-1);
      const isPunctuation = /^[.,;:] ?$/.test(word);
      if (last && !isPunctuation && segmentsWidth([...line, segment], size) > width)
        lines.push([segment]);
      else if (last?.code === code) last.text += segment.text;
      else line.push(segment);
    }
  }
  return lines;
}
