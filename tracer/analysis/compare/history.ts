import type { Trace } from '../../trace/format.ts';
import { outermostConstructions, type Visitor, walk } from '../../trace/walk.ts';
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
  const visitor: Visitor<{ index: number; spans: string[] }> = {
    enter: (index) => ({ index, spans: [] }),
    step(step, position, { index, spans }) {
      if (step.op === 'enter') spans.push(nameOfSite(trace, step.site));
      if (step.op === 'exit') spans.pop();
      if (!('member' in step)) return;
      const doer = step.op === 'define' ? nameOfSite(trace, step.site) : spans.at(-1);
      const ref = { construction: index, step: position };
      const access: Access = { step, ref, key: `${step.op} ${step.member} ${doer}` };
      histories[step.object]!.push(access);
      if (step.op !== 'read') latest[step.object]!.set(step.member, access);
      else {
        access.source = latest[step.object]!.get(step.member);
        if (step.object !== index) histories[index]!.push(access);
      }
    },
  };
  for (const root of outermostConstructions(trace)) walk(trace, root, visitor);
  return histories;
}
