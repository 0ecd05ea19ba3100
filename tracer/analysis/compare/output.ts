import { type Both, mapBoth } from './both.ts';

/** What a program printed. */
export interface Output {
  stdout: string;
  stderr: string;
}

export interface OutputDifference {
  stream: keyof Output;
  /** The first line that differs, counted from 1. */
  line: number;
  /** Undefined where the output has ended. */
  texts: Both<string | undefined>;
}

/** Node starts each of its warnings with the process id. */
const linesOf = (text: string): string[] =>
  text
    .replace(/^\(node:\d+\)/gm, '(node)')
    .split(/(?<=\n)/)
    .filter(Boolean);

export function compareOutput(outputs: Both<Output>): OutputDifference[] {
  return (['stdout', 'stderr'] as const).flatMap((stream): OutputDifference[] => {
    const [a, b] = mapBoth(outputs, (output) => linesOf(output[stream]));
    const at = (a.length > b.length ? a : b).findIndex((_, index) => a[index] !== b[index]);
    return at < 0 ? [] : [{ stream, line: at + 1, texts: [a[at]?.trimEnd(), b[at]?.trimEnd()] }];
  });
}
