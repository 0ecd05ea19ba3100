import { type History, isDefinition, isStore, type MemberEvent, type Store } from '../history.ts';
import { includeFor, isTypeScript, locationOf } from '../lookup.ts';
import { type Declaration, declarationsOf, isBare } from '../members.ts';
import { advise, type Case, type Explanation, forEachObject, judge, type Kind } from '../rule.ts';
import { runningLane } from '../spans.ts';
import { code, laneName } from '../wording.ts';

/** The object gets a data property of its own where an accessor stood. */
interface Shadow {
  history: History;
  store: Store;
  events: MemberEvent[];
  /** The accessor, if a traced class declares it. */
  accessor: Declaration | undefined;
}

const cases: Case<Shadow>[] = [
  {
    name: 'static-override',
    level: 'ordinary',
    when: 'A static field overrides a static getter, which is the usual way to do that.',
    program: `class A { static get kind() { return 'a'; } } class B extends A { static base = this.kind; static kind = 'b'; }`,
    applies: ({ history, store }) =>
      history.construction.kind === 'static' || store.step.member === '__proto__',
  },
  {
    name: 'set-by-base',
    level: 'error',
    when: "A base gives the object a property of its own, as `Error` does with `message`, or an element had one before its upgrade. The class's accessor then never runs.",
    program: `class A extends Error { get message() { return 'b'; } } new A('a');`,
    applies: ({ store }) => !isDefinition(store),
  },
  {
    name: 'implements-getter',
    level: 'observation',
    when: 'A field gives a value to a member for which a base has only a getter.',
    program: `class A { get name() { throw new Error(); } } class B extends A { name = 'b'; } new B();`,
    applies: ({ store, events }) =>
      isDefinition(store) &&
      store.step.getterOnly === true &&
      (store.step.accessorLane ?? Infinity) < store.step.lane &&
      events.some((event) => isStore(event) && event.order >= store.order && !isBare(event)),
  },
  {
    name: 'field-over-accessor',
    level: 'error',
    when: "A field hides a setter or a subclass's getter, or a field without an initializer hides a getter.",
    program: `class A { set value(next) { log(next); } } class B extends A { value = 5; } new B();`,
    applies: () => true,
  },
];

function adviceForField({
  store,
  accessor,
  history: { trace },
}: Shadow): Pick<Explanation, 'fix' | 'remedies'> {
  const { site, step } = store;
  const field = locationOf(trace, step.site);
  const assign = `assign the value in the constructor (${code(`this.${step.member} = ${site.literal ?? '…'}`)}), which goes through the setter`;
  if (site.kind === 'parameter-property') return advise(`make it a plain parameter, and ${assign}`);
  if (accessor && isDefinition(store) && accessor.lane > store.step.lane)
    return advise(`make ${code(step.member)} an accessor here too, which a subclass can override`);
  // Over an accessor that a class declares, `declare` is error TS2610.
  const remove =
    isTypeScript(trace, site) && !accessor
      ? `write ${code(`declare ${step.member}: …`)}`
      : 'remove the declaration';
  return advise(
    site.bare
      ? {
          text: `${remove}, so that the accessor stays in charge`,
          remedy: { type: 'declare', field },
        }
      : { text: `${remove}, and ${assign}`, remedy: { type: 'assign-in-constructor', field } },
    site.decorators &&
      isTypeScript(trace, site) &&
      `set ${code('useDefineForClassFields')} to ${code('false')}, as decorators that install accessors expect`,
  );
}

function explainField(shadow: Shadow): Explanation {
  const { store, accessor, history } = shadow;
  const { trace, chain } = history;
  const { member, accessorLane } = store.step;
  const field = code(member);
  const holder =
    accessorLane === undefined
      ? 'the object'
      : `${code(laneName(history, accessorLane))}'s prototype`;
  const lastLane = accessorLane ?? runningLane(store, history);
  const untracedLane = chain.findLastIndex(
    (link, lane) => link.site === undefined && lane <= lastLane,
  );
  return {
    message: `The field ${field} is defined over an accessor, which then never runs.`,
    why: `A field is defined on the object, not assigned to it, so the accessor for ${field} on ${holder} is hidden and the value goes past it.`,
    consequence: `The object ends up with a plain ${field} of its own, in front of the accessor.`,
    ...adviceForField(shadow),
    include: accessor ? undefined : includeFor(trace, chain, untracedLane),
    related: accessor
      ? [{ label: 'This accessor is hidden', at: locationOf(trace, accessor.index) }]
      : [],
    labels: {
      main: `The field ${field} hides an accessor`,
      other: 'The accessor ran here',
      before: 'accessor',
      underline: 'hides the accessor',
    },
  };
}

function explainBase({ store, history }: Shadow): Explanation {
  const { member, value, site } = store.step;
  const field = code(member);
  const isElement = history.chain.some(({ name, builtin }) => builtin && name === 'HTMLElement');
  const isError =
    member === 'message' && history.chain.some(({ name, builtin }) => builtin && name === 'Error');
  const remove = code(`delete this.${member}`);
  return {
    message: `The accessor ${field} never runs, because the object has its own ${field}, ${code(value)}.`,
    consequence: `Reading or assigning ${field} goes past the accessor.`,
    why: isElement
      ? `${field} was set on the element before its class was defined. That property stays on the element, in front of the prototype's accessor.`
      : `The base's constructor defines ${field} on the object itself, in front of the prototype's accessor.`,
    ...(isElement
      ? advise(
          `in the constructor, keep the value, ${remove}, and assign it again, which runs the setter`,
        )
      : advise(
          isError && `call ${code('super()')} without a message`,
          `${remove} after ${code('super()')}`,
        )),
    related: [
      {
        label: `The object gets its own ${field} here`,
        at: locationOf(history.trace, site),
        step: store.ref,
      },
    ],
    labels: {
      main: `The object's own ${field} hides the accessor`,
      before: 'accessor',
      underline: 'never runs',
    },
  };
}

const rule = forEachObject(function* (history) {
  for (const events of history.members.values()) {
    for (const store of events.filter(isStore).filter(({ step }) => step.shadows)) {
      const { member } = store.step;
      const accessor = declarationsOf(history, member).findLast(
        ({ site }) =>
          site.kind === 'getter' ||
          site.kind === 'setter' ||
          (site.accessor && site !== store.site),
      );
      // Without a declaration to blame, only a traced accessor gives the user something to change.
      const site = isDefinition(store) ? store.step.site : accessor?.index;
      const shadow = { history, store, events, accessor };
      const verdict = site !== undefined && judge(cases, shadow);
      if (!verdict) continue;
      yield {
        ...verdict,
        site,
        field: member,
        className: history.className,
        history,
        event: store,
        explain: () => (isDefinition(store) ? explainField : explainBase)(shadow),
      };
    }
  }
});

export const accessorShadowed: Kind = {
  entry: {
    title: 'Accessor hidden by a field',
    severity: 'error',
    meaning:
      'The object gets a property of its own in front of a getter or setter, which then never runs for that object.',
    pointsAt: 'the declaration, or at the accessor if no declaration is responsible',
    example: `class Slider {
  set value(next: number) {
    console.log('redraw', next);
  }
}
class Volume extends Slider {
  value = 5; // never redraws
}
new Volume();`,
    fixes: [
      'Remove the declaration, and assign the value in the constructor.',
      'If a decorator or a library installs the accessor, write `declare value: number`.',
      'For a getter `message` on an error, call `super()` without a message.',
    ],
  },
  rule,
  cases,
};
