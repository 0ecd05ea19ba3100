import type { Trace } from '../../trace/format.ts';
import type { StepRef } from '../finding.ts';
import { nameOfSite, type MemberStep } from './signature.ts';

/** A read or a change of a member. */
export interface Access {
  step: MemberStep;
  ref: StepRef;
  /** What is done, to which member, by which code. It holds no position, so it survives an edit. */
  key: string;
  /** For a read, the change whose value it got. */
  source?: Access;
}

/**
 * For each construction, in order, the accesses to its object from anywhere and its own reads of
 * the objects around it.
 */
export function historiesOf(trace: Trace): Access[][] {
  const histories = trace.constructions.map((): Access[] => []);
  const latest = trace.constructions.map(() => new Map<string, Access>());
  const start = (index: number): { index: number; next: number; spans: string[] } => ({
    index,
    next: 0,
    spans: [],
  });
  const frames = trace.constructions.flatMap(({ parent }, index) =>
    parent === undefined ? [start(index)] : [],
  );
  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const ref = { construction: frame.index, step: frame.next++ };
    const step = trace.constructions[frame.index]!.steps[ref.step];
    if (!step) frames.pop();
    else if (step.op === 'enter') frame.spans.push(nameOfSite(trace, step.site));
    else if (step.op === 'exit') frame.spans.pop();
    else if (step.op === 'construct') frames.push(start(step.construction));
    else if ('member' in step) {
      const doer = step.op === 'define' ? nameOfSite(trace, step.site) : frame.spans.at(-1);
      const access: Access = { step, ref, key: `${step.op} ${step.member} ${doer}` };
      histories[step.object]!.push(access);
      if (step.op !== 'read') latest[step.object]!.set(step.member, access);
      else {
        access.source = latest[step.object]!.get(step.member);
        if (step.object !== frame.index) histories[frame.index]!.push(access);
      }
    }
  }
  return histories;
}
