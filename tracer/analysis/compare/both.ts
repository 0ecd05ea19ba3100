/** Something of the first run, and its counterpart in the second. */
export type Both<T> = [a: T, b: T];
export type Side = 0 | 1;

export const SIDES = [0, 1] as const;

export const mapBoth = <T, U>([a, b]: Both<T>, map: (item: T, side: Side) => U): Both<U> => [
  map(a, 0),
  map(b, 1),
];
