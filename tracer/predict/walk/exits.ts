/** The ways to leave code early. A jump is returned by statements; the others are thrown. */
import type { Thrown } from '../../trace/format.ts';
import { Unknown, type Value } from '../values.ts';

export class Jump {
  constructor(
    readonly kind: 'return' | 'break' | 'continue',
    readonly value?: Value,
    readonly label?: string,
  ) {}
}

export type Completion = Jump | undefined;

/** `pause`: an `await`. `exit`: the process ends. */
export class Stop {
  constructor(
    readonly kind: 'throw' | 'pause' | 'exit',
    readonly value?: Value,
    readonly error?: Thrown,
  ) {}
}

/** An error that the engine would throw. */
export const failure = (name: string, message: string): Stop =>
  new Stop('throw', new Unknown(), { name, message });

export function attempt<Result>(run: () => Result): Result | Stop {
  try {
    return run();
  } catch (error) {
    if (error instanceof Stop) return error;
    throw error;
  }
}

export function resume<Result>(outcome: Result | Stop): Result {
  if (outcome instanceof Stop) throw outcome;
  return outcome;
}
