import type { EscapeStep } from '../../trace/format.ts';
import type { Event, History } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { framesAround } from '../spans.ts';
import { capitalized, code, describeError, describePhase } from '../wording.ts';

type Escape = Event<EscapeStep>;

/** A helper may do the storing; the mistake is the call that gave it the object. */
function originOf(stored: Escape, { escapes }: History): Escape {
  let origin = stored;
  for (const { frame, order } of framesAround(stored)) {
    const passed = escapes.findLast((escape) => escape.frame === frame && escape.order < order);
    const next = frame?.children.find((child) => child.order > (passed?.order ?? Infinity));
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
    fix: `Hand the object out only after ${code('new')} has returned, for example in a static factory method.`,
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

export const leakedThis = forEachObject(function* (history) {
  if (history.construction.outcome !== 'threw') return;
  for (const stored of history.escapes.filter(({ step }) => step.held)) {
    const origin = originOf(stored, history);
    yield {
      kind: 'leaked-this',
      site: origin.step.site,
      className: history.className,
      history,
      moment: origin,
      explain: () => explain(origin, stored, history),
    };
  }
});
