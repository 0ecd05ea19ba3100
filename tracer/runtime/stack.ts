import { apply, emptyList } from './builtins.ts';

/** 64 KB. V8 wants 40 of them in order to compile a function that has not run yet. */
const RESERVE = emptyList(8192);
const ignore = (): void => {};

/**
 * Overflows the stack now if it is nearly full, ahead of work that must not stop halfway. A program
 * may catch an overflow and go on: `function dive() { try { dive(); } catch { new Widget(); } }`
 */
export function requireStack(): void {
  apply(ignore, undefined, RESERVE);
}
