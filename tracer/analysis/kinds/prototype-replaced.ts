import type { History, PrototypeChange } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { advise, type Case, type Explanation, forEachObject, judge, type Kind } from '../rule.ts';
import { runningLane } from '../spans.ts';
import { code, laneName } from '../wording.ts';

/** The object is given the prototype of one of its bases. */
interface PrototypeSwap {
  history: History;
  change: PrototypeChange;
  lane: number;
}

const cases: Case<PrototypeSwap>[] = [
  {
    name: 'restored',
    level: 'observation',
    when: 'A subclass sets the prototype again.',
    program: `class A { constructor() { Object.setPrototypeOf(this, A.prototype); } } class B extends A { constructor() { super(); Object.setPrototypeOf(this, B.prototype); } } new B();`,
    applies: ({ history, change }) => change !== history.prototypes.at(-1),
  },
  {
    name: 'subclass-lost',
    level: 'error',
    when: "The object ends up with the base's prototype.",
    program: `class A { constructor() { Object.setPrototypeOf(this, A.prototype); } } class B extends A {} new B();`,
    applies: () => true,
  },
];

function explain({ history, change, lane }: PrototypeSwap): Explanation {
  const { trace, chain, className } = history;
  const base = code(laneName(history, lane));
  const isNotOne = `${code(`instanceof ${className}`)} is false`;
  const subclass = chain.at(-1)!.site;
  const isClass = !trace.sites[chain[runningLane(change, history)]?.site ?? -1]?.es5;
  return {
    message: `A new ${code(className)} is given ${base}'s prototype, so it is no longer a ${code(className)}.`,
    why: `The call names ${base}'s prototype, and it also runs for each subclass of ${base}.`,
    ...(isClass
      ? advise(
          {
            text: `pass ${code('new.target.prototype')}, which is that of the class being constructed`,
            remedy: { type: 'new-target' },
          },
          'remove the call: only code compiled down to ES5 needs it',
        )
      : advise(
          `pass ${code('Object.getPrototypeOf(this)')}, taken at the start of the constructor`,
        )),
    consequence: `${isNotOne}, and the object has none of that class's own methods.`,
    related:
      subclass === undefined
        ? []
        : [{ label: "This class's prototype is lost", at: locationOf(trace, subclass) }],
    labels: {
      main: `The object stops being a ${code(className)} here`,
      underline: 'replaces the prototype',
    },
  };
}

const rule = forEachObject(function* (history) {
  for (const change of history.prototypes) {
    const { lane, site } = change.step;
    // A prototype from outside the chain is a deliberate change of class.
    if (lane === undefined || lane >= history.chain.length - 1) continue;
    const replacement = { history, change, lane };
    yield {
      ...judge(cases, replacement)!,
      site,
      className: history.className,
      history,
      event: change,
      explain: () => explain(replacement),
    };
  }
});

export const prototypeReplaced: Kind = {
  entry: {
    title: 'Subclass lost to a replaced prototype',
    severity: 'error',
    meaning:
      "A base sets the object's prototype to its own, so the subclass's methods and `instanceof` are lost.",
    pointsAt: 'that call',
    example: `class ApiError extends Error {
  constructor(text: string) {
    super(text);
    Object.setPrototypeOf(this, ApiError.prototype);
  }
}
class NotFound extends ApiError {}
new NotFound('no such page') instanceof NotFound; // false`,
    fixes: [
      'Pass `new.target.prototype`.',
      'Remove the call, unless the code is compiled down to ES5.',
    ],
  },
  rule,
  cases,
};
