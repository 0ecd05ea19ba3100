import { closestMatch } from 'leven';

/** Ends a sentence about a misspelt word. */
export const didYouMean = (word: string, known: readonly string[]): string =>
  `Did you mean \`${closestMatch(word, known)}\`?`;
