/** The schemas of single values, from which the records are made. */
import { custom, type GenericSchema, literal, optional, string } from 'valibot';

/** One check each: a pipe of three takes far longer on a trace with millions of numbers. */
function integer(minimum: number | undefined): GenericSchema<number> & { minimum?: number } {
  const least = minimum ?? -Infinity;
  const isValid = (value: unknown): boolean =>
    Number.isSafeInteger(value) && (value as number) >= least;
  const expected = minimum === undefined ? 'a whole number' : `a whole number from ${minimum}`;
  return { ...custom<number>(isValid, expected), minimum };
}

export const text = string();
export const flag = optional(literal(true));
export const whole = integer(undefined);
export const index = integer(0);
export const positive = integer(1);
