import type { EscapeStep } from '../../trace/format.ts';
import type { SiteEvent, History } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { advise, type CaseInfo, type Kind, type Explanation, forEachObject } from '../rule.ts';
import { constructorOf, spansAround } from '../spans.ts';
import { capitalized, code, describeError, describePhase } from '../wording.ts';

type Escape = SiteEvent<EscapeStep>;

const stillHeld = {
  name: 'still-held',
  level: 'warning',
  when: 'The object, or a closure over it, is still in a list, a variable or a listener table after its construction threw.',
  program: `const all = []; class A { constructor() { all.push(this); throw new Error(); } } new A();`,
} as const satisfies CaseInfo;

/** A helper may do the storing; the mistake is the call that gave it the object. */
function originOf(stored: Escape, { escapes }: History): Escape {
  let origin = stored;
  for (const { span, order } of spansAround(stored)) {
    const passed = escapes.findLast((escape) => escape.span === span && escape.order < order);
    const next = span?.children.find((child) => child.order > (passed?.order ?? Infinity));
    if (passed && next?.order === order) origin = passed;
  }
  return origin;
}

function explain(origin: Escape, stored: Escape, history: History): Explanation {
  const { trace, construction, constructors } = history;
  const thrower = constructors.findLast(({ exit }) => exit?.threw);
  const failing =
    thrower?.step.lane === undefined ? history.className : history.chain[thrower.step.lane]!.name;
  return {
    message: `A ${code(history.className)} is handed out, and its construction then throws.`,
    why: `${capitalized(describePhase(origin, history))} gives the object away before it is complete. When ${code(failing)} fails, nothing takes it back, so a half-built ${code(history.className)} stays within reach.`,
    ...advise(
      thrower === constructorOf(origin, history) && 'do this last, after everything that can throw',
      `hand the object out only after ${code('new')} has returned, for example in a static factory method`,
    ),
    labels: {
      main: '`this` is handed out here, half built',
      other: 'It is kept here',
      underline: 'handed out here',
    },
    consequence:
      construction.error && `The construction ends with ${describeError(construction.error)}.`,
    related: [
      ...(origin === stored
        ? []
        : [
            {
              label: 'It is stored here',
              at: locationOf(trace, stored.step.site),
              step: stored.ref,
            },
          ]),
      ...(thrower
        ? [{ label: 'This constructor fails afterwards', at: locationOf(trace, thrower.step.site) }]
        : []),
    ],
  };
}

const rule = forEachObject(function* (history) {
  if (history.construction.outcome !== 'threw') return;
  for (const stored of history.escapes.filter(({ step }) => step.held)) {
    const origin = originOf(stored, history);
    yield {
      case: stillHeld.name,
      level: stillHeld.level,
      site: origin.step.site,
      className: history.className,
      history,
      event: origin,
      explain: () => explain(origin, stored, history),
    };
  }
});

export const leakedThis: Kind = {
  entry: {
    title: 'Half-built object left behind',
    severity: 'warning',
    meaning:
      'The object, or a listener that uses it, was handed out. Its construction then threw, and something that outlives it still holds it.',
    pointsAt: 'the place where it was handed out',
    example: `const players: object[] = [];
class Player {
  constructor(name: string) {
    players.push(this); // stays in the list
    if (!name) throw new Error('A player needs a name.');
  }
}
new Player('');`,
    fixes: [
      'Hand the object out after `new` has returned, for example in a static factory method.',
      'Check the arguments before handing it out.',
    ],
  },
  rule,
  cases: [stillHeld],
};
