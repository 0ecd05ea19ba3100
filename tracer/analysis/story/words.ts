import type { Thrown } from '../../trace/format.ts';

/** A step's label and sentence. */
export interface Words {
  label: string;
  sentence: string;
}

/** Marks text as code. A backtick inside it would end the mark, so it becomes its look-alike. */
export const code = (text: string): string => `\`${text.replaceAll('`', 'ˋ')}\``;

export const formatNumber = (count: number): string => count.toLocaleString('en-US');

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

/** `a`, `a and b`, `a, b and c`. */
export const listOf = (items: string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

export const capitalize = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const describeThrown = ({ name, message }: Thrown): string =>
  message ? `${name}: ${message}` : name;
