import type { DefineStep, ReadStep, WriteStep } from '../trace/format.ts';
import type { Lifeline } from './story.ts';

/** Collects what happens to each member of the story's object. */
export class Lifelines {
  readonly list: Lifeline[] = [];
  readonly #indexOfName = new Map<string, number>();
  readonly #declared = new Set<Lifeline>();

  has(member: string): boolean {
    return this.#indexOfName.has(member);
  }

  /** Adds a step at position `at` of the story, and returns the index of its lifeline. */
  record(
    step: ReadStep | WriteStep | DefineStep,
    at: number,
    lane: number | undefined,
    bare = false,
  ): number {
    let index = this.#indexOfName.get(step.member);
    if (index === undefined) {
      index = this.list.push({ name: step.member, changes: [], reads: [] }) - 1;
      this.#indexOfName.set(step.member, index);
    }
    const lifeline = this.list[index]!;
    if (step.op === 'read') this.#read(lifeline, step, at);
    else this.#change(lifeline, step, at, lane);
    if (bare && lifeline.changes.at(-1)!.state === 'unset') lifeline.changes.at(-1)!.bare = true;
    return index;
  }

  #read(lifeline: Lifeline, { state, value }: ReadStep, step: number): void {
    // Untraced code can store a value unnoticed; the read is then the first sign of it.
    const known = lifeline.changes.at(-1)?.state;
    if (state === 'set' && known !== 'set') lifeline.changes.push({ step, state, value });
    if (state === 'undefined' && known !== 'unset') lifeline.changes.push({ step, state: 'unset' });
    const missing = state === 'absent' || state === 'undefined';
    lifeline.reads.push({ step, value: missing ? 'undefined' : value });
  }

  #change(lifeline: Lifeline, change: WriteStep | DefineStep, step: number, lane?: number): void {
    const { changes } = lifeline;
    if (change.op === 'define') {
      if (change.before === 'set' && changes.length === 0 && step > 0) {
        changes.push({ step: step - 1, state: 'set', value: change.replaced ?? change.value });
      }
      if (!this.#declared.has(lifeline)) lifeline.lane = lane;
      this.#declared.add(lifeline);
    }
    lifeline.lane ??= lane;
    changes.push(
      change.undefined ? { step, state: 'unset' } : { step, state: 'set', value: change.value },
    );
  }
}
