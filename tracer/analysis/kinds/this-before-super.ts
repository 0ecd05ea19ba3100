import type { Trace } from '../../trace/format.ts';
import { type FaultSighting, sightings } from '../faults.ts';
import { locationOf } from '../lookup.ts';
import type { Explanation, Rule } from '../rule.ts';
import { exceptionAfter, framesAround } from '../spans.ts';
import { code, describeError } from '../wording.ts';

function explain({ site, moment, ownerName }: FaultSighting, trace: Trace): Explanation {
  const frames = moment ? framesAround(moment) : [];
  const superCall = frames.find(
    (frame) => frame.site.kind === 'super' && frame.site.owner === site.owner,
  );
  const error = moment && exceptionAfter(trace, moment)?.error;
  const owner = code(ownerName ?? 'the class');
  return {
    message: `${code('this')} is used before ${code('super()')} has returned.`,
    why: superCall
      ? `The base's constructor calls this closure at once. ${owner} has no ${code('this')} until the base has finished making the object.`
      : `In a derived class the base makes the object, so ${owner} has no ${code('this')} until ${code('super()')} has run.`,
    fix: superCall
      ? `Pass the value itself to ${code('super()')}, or have the base keep the closure and call it after construction.`
      : `Call ${code('super()')} first. Work out its arguments from the parameters or a static method.`,
    consequence: `This throws ${error ? describeError(error) : `a ${code('ReferenceError')}`}.`,
    related: superCall
      ? [
          {
            label: 'This call has not returned yet',
            at: locationOf(trace, superCall.step.site),
            step: superCall.ref,
          },
        ]
      : [],
  };
}

export const thisBeforeSuper: Rule = function* (replay) {
  for (const sighting of sightings(replay, 'this')) {
    const { fault, moment, history, ownerName } = sighting;
    yield {
      kind: 'this-before-super',
      site: fault.site,
      className: history?.className ?? ownerName ?? '(anonymous)',
      history,
      moment,
      fault,
      explain: () => explain(sighting, replay.trace),
    };
  }
};
