import type { Trace } from '../../trace/format.ts';
import { type FaultSighting, sightings } from '../faults.ts';
import type { Span } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { advise, type Case, type Explanation, judge, type Kind, type Rule } from '../rule.ts';
import { exceptionAfter, spansAround } from '../spans.ts';
import { code, describeError } from '../wording.ts';

const superCallAround = ({ site, event }: FaultSighting): Span | undefined =>
  event &&
  spansAround(event).find((span) => span.site.kind === 'super' && span.site.owner === site.owner);

const cases: Case<FaultSighting>[] = [
  {
    name: 'closure-called-by-base',
    level: 'error',
    when: 'The base calls a closure that it was given, and that uses `this`.',
    program: `class A { constructor(f) { f(); } } class B extends A { constructor() { super(() => this.x); } } new B();`,
    applies: (sighting) => superCallAround(sighting) !== undefined,
  },
  {
    name: 'before-super',
    level: 'error',
    when: 'The constructor uses `this` before it calls `super()`.',
    program: `class A {} class B extends A { constructor() { this.x = 1; super(); } } new B();`,
    applies: () => true,
  },
];

function explain(sighting: FaultSighting, trace: Trace): Explanation {
  const { event, ownerName } = sighting;
  const superCall = superCallAround(sighting);
  const error = event && exceptionAfter(trace, event)?.error;
  const owner = code(ownerName ?? 'the class');
  return {
    message: `${code('this')} is used before ${code('super()')} has returned.`,
    why: superCall
      ? `The base's constructor calls this closure at once. ${owner} has no ${code('this')} until the base has finished making the object.`
      : `In a derived class the base makes the object, so ${owner} has no ${code('this')} until ${code('super()')} has run.`,
    ...(superCall
      ? advise(
          `pass the value itself to ${code('super()')}`,
          'have the base keep the closure, and call it after construction',
        )
      : advise(
          `call ${code('super()')} first, with arguments made from the parameters or by a static method`,
        )),
    throws: 'ReferenceError',
    labels: {
      main: '`this` is used before `super()` has returned',
      other: '`super()` returns',
      underline: 'used before super() has returned',
    },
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

const rule: Rule = function* (replay) {
  for (const sighting of sightings(replay, 'this')) {
    const { fault, event, history, ownerName } = sighting;
    yield {
      ...judge(cases, sighting)!,
      site: fault.site,
      className: history?.className ?? ownerName ?? '(anonymous)',
      history,
      event,
      record: fault,
      explain: () => explain(sighting, replay.trace),
    };
  }
};

export const thisBeforeSuper: Kind = {
  entry: {
    title: '`this` before `super()`',
    severity: 'error',
    meaning:
      '`this` is used before `super()` has returned, directly or in a closure that the base calls.',
    pointsAt: 'the use',
    example: `class Task {
  constructor(start: () => void) {
    start();
  }
}
class Upload extends Task {
  constructor() {
    super(() => this.send()); // ReferenceError
  }
  send() {}
}
new Upload();`,
    fixes: [
      'Call `super()` first, with arguments made from the parameters or by a static method.',
      'Have the base keep a closure and call it after construction.',
    ],
  },
  rule,
  cases,
};
