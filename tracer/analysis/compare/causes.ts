import type { Trace } from '../../trace/format.ts';
import type { Both } from './both.ts';
import type { Access } from './history.ts';
import { pairUp } from './pair-up.ts';
import { codeAt, isMissing } from './signature.ts';

/** What a value looks like when something unset went into it. */
const SPOILT = /\b(undefined|NaN)\b/;

export const valueOf = ({ step }: Access): string | undefined =>
  isMissing(step) ? 'undefined' : step.value;

/** For each change, the reads since the change before it: those that can have fed its value. */
function inputsOf(history: Access[]): Map<Access, Access[]> {
  const inputs = new Map<Access, Access[]>();
  let reads: Access[] = [];
  for (const access of history) {
    if (access.step.op === 'read') reads.push(access);
    else {
      inputs.set(access, reads);
      reads = [];
    }
  }
  return inputs;
}

/**
 * Tells real differences between two histories from values that merely vary, such as times and
 * random ids. A difference is real when the trace explains it: one side is unset, other code or
 * edited code stored the value, or a read that differs went into it.
 */
export class Causes {
  /** The pairs of reads that really differ. */
  readonly reads: Both<Access>[] = [];
  readonly #partners = new Map<Access, Access>();
  readonly #inputs: Map<Access, Access[]>;
  /** For each access that really differs, the member where the difference began. */
  readonly #origins = new Map<Access, string>();

  constructor(
    readonly traces: Both<Trace>,
    histories: Both<Access[]>,
    /** False if the two sides' previews cannot be expected to match, so only being set counts. */
    readonly comparesValues: boolean,
  ) {
    this.#inputs = new Map([...inputsOf(histories[0]), ...inputsOf(histories[1])]);
    const { pairs } = pairUp(histories, [({ key }) => key]);
    for (const [a, b] of pairs) this.#partners.set(a, b).set(b, a);
    for (const [a, b] of pairs) {
      const origin = this.originOf(a, b);
      if (origin === undefined) continue;
      this.#origins.set(a, origin).set(b, origin);
      if (a.step.op === 'read') this.reads.push([a, b]);
    }
  }

  /** If two reads or two changes really differ, the member where the difference began. */
  originOf(a: Access, b: Access): string | undefined {
    const { member } = a.step;
    const [first, second] = [valueOf(a), valueOf(b)];
    const oneMissing = isMissing(a.step) !== isMissing(b.step);
    // A getter's read has no value of its own.
    if (first === undefined || second === undefined) return oneMissing ? member : undefined;
    if (!oneMissing && (first === second || !this.comparesValues)) return undefined;
    const traced = a.step.op === 'read' ? this.#originOfRead(a, b) : this.#originOfChange(a, b);
    const plain =
      oneMissing ||
      SPOILT.test(first) !== SPOILT.test(second) ||
      this.traces[0].run.values === 'types';
    return traced ?? (plain ? member : undefined);
  }

  #originOfRead(a: Access, b: Access): string | undefined {
    if (a.source?.key !== b.source?.key) return a.step.member;
    if (!a.source || !b.source) return undefined;
    // The same code stored both values, but perhaps not at the same turn.
    const partner = this.#partners.get(a.source);
    return partner && partner !== b.source ? a.step.member : this.#origins.get(a.source);
  }

  #originOfChange(a: Access, b: Access): string | undefined {
    if (a.key !== b.key) return a.step.member;
    const inputs = [...(this.#inputs.get(a) ?? []), ...(this.#inputs.get(b) ?? [])];
    const differing = inputs.find((read) => this.#origins.has(read));
    if (differing) return this.#origins.get(differing);
    const edited = codeAt(this.traces[0], a.step.site) !== codeAt(this.traces[1], b.step.site);
    const lone = inputs.some((read) => !this.#partners.has(read));
    return edited || lone ? a.step.member : undefined;
  }
}
