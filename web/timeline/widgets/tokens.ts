export type TokenKind = 'comment' | 'string' | 'number' | 'keyword' | 'type';

const KEYWORDS =
  'abstract accessor as async await break case catch class const constructor continue declare ' +
  'default delete do else enum export extends false finally for from function get if implements ' +
  'import in instanceof interface let new null of override private protected public readonly ' +
  'return set static super switch this throw true try type typeof undefined var void while yield';

// A parser would be larger than all the rest of the embed, and this only chooses colours.
const TOKEN = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*.*?(?:\*/|$)|^\s*\*(?:\s.*|/|$))`,
    String.raw`(?<string>(?<quote>['"\x60])(?:\\.|(?!\k<quote>)[^\\])*\k<quote>)`,
    String.raw`(?<number>\b\d[\w.]*)`,
    String.raw`(?<keyword>(?<![.#$])\b(?:${KEYWORDS.replaceAll(' ', '|')})\b)`,
    String.raw`(?<type>\b[A-Z][\w$]*)`,
  ].join('|'),
  'g',
);
const KINDS: TokenKind[] = ['comment', 'string', 'number', 'keyword', 'type'];

/** The kind of token that each character of one line belongs to. */
export function tokenKinds(line: string): (TokenKind | undefined)[] {
  const kinds = Array.from<TokenKind | undefined>({ length: line.length });
  for (const { 0: text, index, groups = {} } of line.matchAll(TOKEN)) {
    const kind = KINDS.find((candidate) => groups[candidate] !== undefined);
    kinds.fill(kind, index, index + text.length);
  }
  return kinds;
}
