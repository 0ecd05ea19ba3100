import { InputError } from './input-error.ts';
import { printable } from './printable.ts';

export function damaged(problem: string): InputError {
  return new InputError(`The trace is damaged: ${printable(problem)}.`);
}
