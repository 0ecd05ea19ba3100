import type { Construction } from '../../trace/format.ts';
import type { Call } from '../finding.ts';
import type { History, StepEvent, Replay } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { advise, type CaseInfo, type Kind, type Rule } from '../rule.ts';
import { spansAround } from '../spans.ts';
import { code, describeError, spanLabel } from '../wording.ts';

const overflow = {
  name: 'overflow',
  level: 'error',
  when: 'Each construction starts another until the stack overflows.',
  program: `class A { next = new A(); } new A();`,
} as const satisfies CaseInfo;

/** No program nests this deep and then fails with a `RangeError` for another reason. */
const SURELY_OVERFLOWED = 300;

function overflowed({ outcome, cutAtDepth, error, predicted }: Construction): boolean {
  if (outcome !== 'threw' || cutAtDepth === undefined) return false;
  const isStackError = !error || error.name === 'RangeError' || error.name === 'InternalError';
  return isStackError && !error?.explicit && (predicted ?? cutAtDepth >= SURELY_OVERFLOWED);
}

/** The first lap of the cycle that the innermost construction is in, with the start of the second. */
function firstLap(innermost: History, { histories }: Replay): History[] {
  const line = [innermost];
  for (
    let { parent } = innermost.construction;
    parent !== undefined;
    { parent } = histories[parent]!.construction
  )
    line.push(histories[parent]!);
  line.reverse();
  const keys = line.map(({ construction }) => `${construction.class} ${construction.site}`);
  const looping = new Set(keys.slice(Math.max(0, keys.lastIndexOf(keys.at(-1)!, -2))));
  const start = keys.findIndex((key) => looping.has(key));
  const end = keys.indexOf(keys[start]!, start + 1);
  return line.slice(start, end < 0 ? undefined : end + 1);
}

function newCall({ trace, construction, className }: History): Call {
  const label = `new ${className}`;
  return construction.site === undefined
    ? { label }
    : { label, at: locationOf(trace, construction.site) };
}

/** What its parent was doing when it started. */
function callsBefore({ trace, caller, construction }: History): Call[] {
  return spansAround({ span: caller })
    .filter(
      ({ ref, site }) =>
        ref.construction === construction.parent &&
        site.kind !== 'super' &&
        site.kind !== 'constructor',
    )
    .reverse()
    .map((span) => ({ label: spanLabel(trace, span), at: locationOf(trace, span.step.site) }));
}

function eventOf(
  { index, caller, order, construction }: History,
  { histories }: Replay,
): StepEvent | undefined {
  const { steps } = histories[construction.parent ?? index]!.construction;
  const at = steps.findIndex((step) => step.op === 'construct' && step.construction === index);
  return at < 0
    ? undefined
    : {
        step: steps[at]!,
        ref: { construction: construction.parent!, step: at },
        span: caller,
        order,
      };
}

/** The cycle is easy to miss when the `new` stands in a base of the class that it makes. */
function inheritedCause({ trace, construction, chain, className }: History): string {
  const owner = construction.site === undefined ? undefined : trace.sites[construction.site]!.owner;
  const base =
    owner === undefined ? undefined : chain.slice(0, -1).find(({ site }) => site === owner);
  return base
    ? ` ${code(className)} extends ${code(base.name)}, so it runs the very code that makes it.`
    : '';
}

const rule: Rule = function* (replay) {
  for (const innermost of replay.histories) {
    if (!overflowed(innermost.construction)) continue;
    const lap = firstLap(innermost, replay);
    const culprit = lap.find(({ construction }) => construction.site !== undefined) ?? lap[0]!;
    const site = culprit.construction.site ?? culprit.constructors[0]?.step.site;
    if (site === undefined) continue;
    const { error, cutAtDepth, predicted } = innermost.construction;

    yield {
      case: overflow.name,
      level: overflow.level,
      site,
      className: culprit.className,
      history: replay.histories[culprit.construction.parent ?? culprit.index],
      event: eventOf(culprit, replay),
      explain: () => ({
        message: `Constructing ${code(culprit.className)} leads to constructing it again, without end.`,
        why: `Each construction starts the next before it has finished: ${lap.map(({ className }) => code(`new ${className}`)).join(' → ')}, and so on.${inheritedCause(culprit)}`,
        ...advise(
          `make the inner object on first use, with a getter and ${code('??=')}`,
          'pass it in as an argument',
        ),
        labels: {
          main: `${code(`new ${culprit.className}`)} leads to another, without end`,
          other: 'It starts here',
          thrown: 'The stack overflows',
          underline: 'starts the cycle again',
        },
        consequence: `The stack overflows${predicted ? '' : ` ${cutAtDepth!.toLocaleString('en-US')} constructions deep`}${error ? `, with ${describeError(error)}` : ''}.`,
        chain: lap.flatMap((history, position) => [
          ...(position > 0 ? callsBefore(history) : []),
          newCall(history),
        ]),
        related: [],
      }),
    };
  }
};

export const recursiveConstruction: Kind = {
  entry: {
    title: 'Endless construction',
    severity: 'error',
    meaning: 'Constructions nest until the stack overflows. The finding shows the cycle once.',
    pointsAt: 'a `new` in the cycle',
    example: `class Menu {
  submenu = new Menu(); // RangeError
}
new Menu();`,
    fixes: [
      'Make the inner object on first use, with a getter and `??=`.',
      'Pass it in as an argument.',
      'Store a shared instance before anything can ask for it again.',
    ],
  },
  rule,
  cases: [overflow],
};
