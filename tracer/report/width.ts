import { eastAsianWidth } from 'get-east-asian-width';

const COLOUR = /\p{Cc}\[\d+m/gu;
/** ASCII and the report's own signs, each one column wide. */
const PLAIN = /^[ -~…→×‹›]*$/;
const INVISIBLE = /^[\p{Default_Ignorable_Code_Point}\p{Mn}\p{Me}]+$/u;
const EMOJI = /^\p{Emoji_Presentation}|^\p{Emoji}\ufe0f/u;

// Starting Intl takes tens of milliseconds, which most reports can do without.
let segmenter: Intl.Segmenter | undefined;

/** Splits text into what a reader takes for single characters. */
export function charactersOf(text: string): string[] {
  if (PLAIN.test(text)) return [...text];
  return Array.from((segmenter ??= new Intl.Segmenter()).segment(text), ({ segment }) => segment);
}

function widthOfCharacter(character: string): number {
  if (INVISIBLE.test(character)) return 0;
  return EMOJI.test(character) ? 2 : eastAsianWidth(character.codePointAt(0)!);
}

/** The columns that text takes in a terminal, without its colours. */
export function widthOf(coloured: string): number {
  const text = coloured.replace(COLOUR, '');
  if (PLAIN.test(text)) return text.length;
  return charactersOf(text).reduce((sum, character) => sum + widthOfCharacter(character), 0);
}

export const padEnd = (text: string, width: number): string =>
  text + ' '.repeat(Math.max(0, width - widthOf(text)));
