/** The verdict on a read of an unset member, from the answers to the three questions. */
import type { Case, Explanation, Level } from '../rule.ts';
import { describeEffect, effectOfUse } from '../effects.ts';
import { exceptionAfter } from '../spans.ts';
import type { UnsetRead } from '../unset-reads.ts';
import { code, describeError } from '../wording.ts';
import type { Fate } from './fate.ts';
import type { Promised } from './promise.ts';
import { describeHolder } from './holder.ts';

export interface Evidence extends UnsetRead {
  promise: Promised;
}

const ROWS = {
  threw: ['error', 'Using it throws, or a private member is used before it exists.'],
  'check-failed': ['error', 'A test of it ends the construction, by a throw or an exit.'],
  remains: ['error', 'A member still holds it, or something made from it, when construction ends.'],
  'handed-on': ['error', 'It goes to code that is not traced, in place of a promised value.'],
  'part-handed-on': [
    'warning',
    'It goes to code that is not traced, in place of a part that is sure to be built, or as text or `NaN`.',
  ],
  'other-branch': ['warning', 'A test or fallback misses a promised value.'],
  'not-promised': ['observation', 'It is tested or passed on, and nothing promises a value.'],
  'made-good': [
    'observation',
    'The read runs again with the value in place, or what it led to is overwritten.',
  ],
  'no-effect': ['observation', 'Nothing is done with it, or the later value would do the same.'],
} as const satisfies Record<string, [Level, string]>;

type Row = keyof typeof ROWS;

const always = (row: Row): Record<Promised, Row> => ({ promised: row, assigned: row, none: row });

const TABLE: Record<Fate, Record<Promised, Row>> = {
  threw: always('threw'),
  refused: always('check-failed'),
  remains: always('remains'),
  left: { promised: 'handed-on', assigned: 'part-handed-on', none: 'not-promised' },
  branch: { promised: 'other-branch', assigned: 'not-promised', none: 'not-promised' },
  'made-good': always('made-good'),
  same: always('no-effect'),
  nothing: always('no-effect'),
};

export function rowOf({
  fate,
  promise,
  branchFailed,
  isComputed,
  ranAgain,
  use,
  ends,
}: Evidence): Row {
  // `if (!this.port) stop();`
  if (fate === 'branch' && branchFailed && promise === 'promised') return 'check-failed';
  if (fate !== 'left') return TABLE[fate][promise];
  // A second call may put the first right, though what was printed stays printed.
  if (ranAgain && use.callee !== 'console')
    return promise === 'promised' && ends === 'passed' ? 'part-handed-on' : 'made-good';
  // Code may expect undefined, but not the NaN or the "undefined" that is made from it.
  return TABLE.left[isComputed && promise === 'none' ? 'assigned' : promise];
}

/** The table as a kind's cases, each with its program. A row without one is no case of that kind. */
export function tableCases<Subject extends Evidence>(
  programs: Partial<Record<Row, string>>,
): Case<Subject>[] {
  return (Object.entries(programs) as [Row, string][]).map(([name, program]) => {
    const [level, when] = ROWS[name];
    return { name, level, when, program, applies: (subject) => rowOf(subject) === name };
  });
}

function describeFate(evidence: Evidence): string | undefined {
  const { fate, use, product, read, history, isComputed, branchFailed } = evidence;
  const value = read.step.null ? 'null' : 'undefined';
  if (fate === 'threw') return describeEffect({ effect: 'throws', use });
  if (fate === 'refused') return 'The check fails, and that ends the construction.';
  if (branchFailed)
    return 'The code that runs in its absence throws, and that ends the construction.';
  const effect = describeEffect({ effect: effectOfUse(use), use }, value);
  if (fate === 'branch')
    return (
      (use.usage !== 'argument' && effect) ||
      `The test goes the way that it does for ${code(value)}, and is not made again.`
    );
  if (use.usage === 'update' || fate !== 'remains' || !product)
    return use.callee === 'console'
      ? `${code(value)} is printed.`
      : (effect ?? `${code(value)} is handed on.`);
  return `${isComputed ? `${effect!.slice(0, -1)}, and ` : ''}${describeHolder(product, history)}.`;
}

/** The evidence as a sentence, with the exception itself if the trace has it. */
export function consequenceOf(evidence: Evidence): Pick<Explanation, 'consequence' | 'throws'> {
  const { read, history, fate } = evidence;
  const error = exceptionAfter(history.trace, read)?.error;
  if (error && (fate === 'threw' || fate === 'refused' || fate === 'left'))
    return {
      consequence: `Right after this read, ${describeError(error)} is thrown.`,
      throws: error.name,
    };
  return {
    consequence: describeFate(evidence),
    throws: fate === 'threw' ? 'TypeError' : undefined,
  };
}
