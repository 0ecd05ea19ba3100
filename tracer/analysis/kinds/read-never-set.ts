import { hookAfter, injects } from '../frameworks.ts';
import { feedsItself, isGuard } from '../evidence/expected.ts';
import type { Promised } from '../evidence/promise.ts';
import { consequenceOf, type Evidence, tableCases } from '../evidence/table.ts';
import type { History, MemberEvent, Span, StepEvent, Store } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Declaration, hostOf, storesOf } from '../members.ts';
import {
  advise,
  atRead,
  type Case,
  type Explanation,
  forEachObject,
  judge,
  type Kind,
} from '../rule.ts';
import { constructorOf, includeAround, phaseOf, spansAround } from '../spans.ts';
import { isOpaque, type UnsetRead, unsetReads } from '../unset-reads.ts';
import { code, functionLabel, laneName, routeToRead } from '../wording.ts';

type Reasoning = Pick<Explanation, 'why' | 'fix' | 'remedies'>;

const writesOf = ({ declarations }: UnsetRead): Declaration[] =>
  declarations.filter(({ site }) => site.kind === 'write');

/** The calls, in this construction, of the function that an assignment stands in. */
const runsOf = ({ site }: Declaration, { trace, calls }: History): Span[] =>
  calls.filter((call) => call.site === hostOf(site, trace));

/** An assignment in a method that this construction did not run. */
function isUnused(write: Declaration, history: History): boolean {
  const host = hostOf(write.site, history.trace);
  return !!host && host.kind !== 'constructor' && runsOf(write, history).length === 0;
}

const unusedSetter = (unset: UnsetRead): Declaration | undefined =>
  writesOf(unset).find((write) => isUnused(write, unset.history));

/** `this.load(); log(this.data)`, where `load` assigns `data` after an `await`. */
function awaitedSetter(unset: UnsetRead): Declaration | undefined {
  const isWaiting = ({ exit, site, order }: Span): boolean =>
    !!exit?.paused && !!site.async && order < unset.read.order;
  // An async method's own reads come before its `await`, and are a matter of its own order.
  const around = spansAround(unset.read);
  return writesOf(unset).find((write) =>
    runsOf(write, unset.history).some((call) => isWaiting(call) && !around.includes(call)),
  );
}

/** Data that could have had it was copied onto the object: `Object.assign(this, options)`. */
function isLeftToCopy({ read, history }: UnsetRead): boolean {
  const isEarlier = ({ order }: StepEvent): boolean => order < read.order;
  const isCopied = (event: MemberEvent): boolean =>
    event.step.op === 'write' &&
    (event.site.name === undefined || (event.site.kind === 'escape' && !event.step.accessor)) &&
    isEarlier(event);
  return (
    history.escapes.some((escape) => isEarlier(escape) && escape.site.copies) ||
    [...history.members.values()].some((events) => events.some(isCopied))
  );
}

/** `constructor(props) { super(); }` has the value, and does not pass it on. */
function isKeptFromBase(store: Store, history: History): boolean {
  const base = constructorOf(store, history);
  const isGiven = !!((base?.step.given ?? 0) & (store.site.dependsOn ?? ~0));
  return base !== history.constructors[0] && !isGiven && !!history.constructors[0]?.step.given;
}

/** The caller left out a setting, which has nothing to do with order. */
function isLeftOut(unset: UnsetRead): boolean {
  const { read, history, field, fate, wasEmptied } = unset;
  if (field?.decorators || awaitedSetter(unset)) return false;
  const stores = storesOf(history, read.step.member);
  const emptied = stores.findLast(({ order }) => order < read.order);
  if (wasEmptied) {
    const isPassed =
      emptied?.site.dependsOn !== undefined || emptied?.site.kind === 'parameter-property';
    return fate !== 'threw' || !!read.step.null || (isPassed && !isKeptFromBase(emptied, history));
  }
  // `if (port) this.port = port;`
  const isSkipped = (write: Declaration): boolean =>
    !isUnused(write, history) &&
    !write.site.unconditional &&
    !stores.some(({ site }) => site === write.site);
  if (writesOf(unset).some(isSkipped)) return true;
  return fate !== 'threw' && isLeftToCopy(unset);
}

/** Its type promises a value. */
const isRequired = ({ field }: UnsetRead): boolean =>
  !!field?.bare && !!field.typed && !field.optional;

/** Only other code can set it: a decorator marks it, or it is declared and the class never assigns it. */
function isFromOutside(unset: UnsetRead): boolean {
  const { field } = unset;
  return (
    !!field?.bare &&
    (field.decorators !== undefined || (!field.optional && writesOf(unset).length === 0))
  );
}

/** With no later value, only a declaration can promise one. */
function promiseOf(unset: UnsetRead): Promised {
  const { fate, field, product, isComputed } = unset;
  // JavaScript's `listeners;` may stay unset, for a test or a callee to deal with.
  const mayCope = fate === 'branch' || (fate === 'left' && !isComputed);
  const isSure = isRequired(unset) || !!field?.decorators || !mayCope;
  if (isFromOutside(unset) && isSure) return 'promised';
  if (!isRequired(unset) || fate === 'branch') return 'none';
  return isComputed || fate !== 'left' ? 'promised' : product ? 'assigned' : 'none';
}

/** A finding about order needs its other half: code that would set the member, and whose value is missed. */
function isAboutOrder(unset: Evidence): boolean {
  const { promise, fate, field, isComputed, read, history } = unset;
  if (promise !== 'none' || fate === 'threw') return true;
  if (field?.optional) return false;
  const awaited = awaitedSetter(unset);
  if (!awaited) return (isComputed || fate === 'refused') && !!unusedSetter(unset);
  // async load() { this.data = await get(); this.render(); }
  const { calls = [] } = hostOf(awaited.site, history.trace)!;
  return !spansAround(read).some(({ site }) => calls.includes(site.name ?? ''));
}

const cases: Case<Evidence>[] = [
  {
    name: 'super-field',
    level: 'error',
    when: '`super.x` is used for a field, which is on the object and not on a prototype.',
    program: `class A { seats = 1; } class B extends A { seats = super.seats + 4; } new B();`,
    applies: ({ read, history }) =>
      !!read.site.super &&
      storesOf(history, read.step.member).some(
        ({ order, step }) => order < read.order && !step.undefined,
      ),
  },
  {
    name: 'left-out',
    level: 'ordinary',
    when: "The construction emptied it, or would have set it if the caller's data had it.",
    program: `class A { port; constructor(options) { Object.assign(this, options); if (!this.port) throw new Error(); } } new A({});`,
    applies: isLeftOut,
  },
  {
    name: 'may-be-missing',
    level: 'ordinary',
    when: 'Nothing promises it, and no code would set it in time, or the code only asks whether it is there.',
    program: `class A { note?: string; constructor() { log(this.note); } } new A();`,
    applies: (unset) =>
      !isAboutOrder(unset) ||
      unset.use.usage === 'exists' ||
      unset.use.ifUnset === 'fills' ||
      (unset.fate !== 'threw' && !unset.isComputed && feedsItself(unset)) ||
      isGuard(unset),
  },
  ...tableCases({
    threw: `class A { constructor() { this.saves.get('lives'); } } new A();`,
    'check-failed': `class A { port!: number; constructor() { if (!this.port) throw new Error(); } } new A();`,
    remains: `class A { constructor() { this.load(); this.view = { data: this.data }; } async load() { this.data = await []; } } new A();`,
    'handed-on': `class A { host!: string; constructor() { log(this.host); } } new A().host = 'a';`,
    'part-handed-on': `class A { constructor() { log('at ' + this.host); } open(host) { this.host = host; } } new A();`,
    'other-branch': `class A { size!: number; rows = this.size ?? 10; } new A().size = 50;`,
  }),
];

function reason(unset: UnsetRead): Reasoning {
  const { read, field, declarations, history, wasEmptied } = unset;
  const { member } = read.step;
  const name = code(member);
  const route = routeToRead(read, history);
  const phase = phaseOf(read, history)?.site;
  const lazily =
    phase?.kind === 'field' &&
    phase.name &&
    `make ${code(phase.name)} a getter, so that ${name} is read when it is used`;
  const afterwards =
    lazily || `move the code that uses ${name} into a method that runs after construction`;
  if (read.site.super)
    return {
      why: `${code(`super.${member}`)} looks at the base's prototype, and a field is on the object itself.`,
      ...advise(
        `read ${code(`this.${member}`)}, which holds the base's value until it is replaced`,
      ),
    };
  const decorator = field?.decorators?.[0];
  if (read.site.usage === 'update' && decorator === undefined)
    return {
      why: `${route}, in order to build on its old value.`,
      ...advise(`give ${name} a first value in its declaration`),
    };
  if (decorator !== undefined)
    return {
      why: `${route}. Whatever ${code(`@${decorator}`)} fills in arrives only after the constructor has returned.`,
      ...advise(
        injects(decorator) && `inject ${name} through a constructor parameter`,
        `move the code that uses ${name} into ${hookAfter(decorator)}`,
        lazily,
      ),
    };
  if (wasEmptied)
    return {
      why: `${route}. The construction did assign ${name}, but the value was ${code('undefined')}.`,
      ...advise(
        `check where that value comes from: a missing argument, or an import that has not loaded yet`,
      ),
    };
  const awaited = awaitedSetter(unset);
  if (awaited) {
    const work = code(functionLabel(history.trace, hostOf(awaited.site, history.trace)!));
    return {
      why: `${route}. ${work} sets it only after an ${code('await')}, and the constructor goes on without waiting.`,
      ...advise(
        `move the code that uses ${name} into ${work}, below the assignment`,
        `make objects with a static async factory (${code(`await ${history.className}.create()`)}) that waits for ${work} first`,
      ),
    };
  }
  const setter = unusedSetter(unset);
  const method = setter && hostOf(setter.site, history.trace);
  if (method?.name && method.kind === 'method')
    return {
      why: `${route}. ${code(`${method.name}()`)} sets it, but the construction has not called that.`,
      ...advise(
        `move the code that uses ${name} to after ${code(`${method.name}()`)} has set it`,
        !method.async && `call ${code(`${method.name}()`)} first`,
      ),
    };
  if (method?.kind === 'function' && !method.name)
    return {
      why: `${route}. A callback sets it, but has not run yet.`,
      ...advise(
        `move the code that uses ${name} into that callback, below the assignment`,
        `give ${name} a first value`,
      ),
    };
  const declaration = declarations.find(({ site }) => site === field);
  if (!declaration)
    return {
      why: `${route}. ${writesOf(unset).length > 0 ? 'The code that assigns it has not run' : 'No traced class declares or assigns it'}, and whatever is assigned after construction comes too late.`,
      ...advise(`if a framework or the caller sets ${name} later, ${afterwards}`, `set it first`),
    };
  const isLeftToSubclass = declaration.site.ambient && declaration.lane < history.chain.length - 1;
  return {
    why: `${route}. ${code(laneName(history, declaration.lane))} declares it without a value, and whatever is assigned after construction comes too late.`,
    ...(isLeftToSubclass
      ? advise(
          `have ${code(history.className)} supply ${name} through a getter`,
          `pass it to ${code('super()')}`,
        )
      : advise(
          afterwards,
          `if your own code makes the object, take ${name} as a constructor argument`,
        )),
  };
}

function explain(unset: Evidence): Explanation {
  const { read, history, declarations, field } = unset;
  const name = code(read.step.member);
  const other =
    awaitedSetter(unset) ?? declarations.find(({ site }) => site === field) ?? unusedSetter(unset);
  const isUpdate = read.site.usage === 'update';
  const where = other?.site.kind === 'write' ? 'assigned' : 'declared';
  return {
    message: read.site.super
      ? `${code(`super.${read.step.member}`)} is ${code('undefined')}, because ${name} is a field.`
      : isUpdate
        ? `${name} is updated during construction, but nothing has given it a first value.`
        : `${name} is read during construction, but nothing in the construction ${unset.wasEmptied ? 'gives it a value' : 'sets it'}.`,
    ...reason(unset),
    ...consequenceOf(unset),
    include: includeAround(read, history),
    related: other
      ? [{ label: `${name} is ${where} here`, at: locationOf(history.trace, other.index) }]
      : [],
    labels: {
      main: read.site.super
        ? `${code('super')} does not see the field ${name}`
        : isUpdate
          ? `${name} is updated here, with no first value`
          : `${name} is read here, but construction never sets it`,
      other: `It is ${where} here`,
      underline: read.site.super ? 'not on the prototype' : 'nothing has set it',
    },
  };
}

const rule = forEachObject(function* (history) {
  for (const unset of unsetReads(history)) {
    const { read, later } = unset;
    if (later || isOpaque(read)) continue;
    const evidence = { ...unset, promise: promiseOf(unset) };
    const verdict = judge(cases, evidence);
    if (!verdict) continue;
    yield {
      ...verdict,
      ...atRead(read, history),
      explain: () => explain(evidence),
    };
  }
});

export const readNeverSet: Kind = {
  entry: {
    title: 'Read of a member that construction never sets',
    severity: 'error',
    meaning:
      'Construction uses a member that nothing in the construction sets: the value is injected too late, an abstract property was forgotten, or `super.x` is used for a field.',
    pointsAt: 'the read',
    example: `class Client {
  host!: string;
  url: string;
  constructor() {
    this.url = 'https://' + this.host; // https://undefined
  }
}
new Client().host = 'example.test';`,
    fixes: [
      'Read it after construction: in a getter, a method, or a lifecycle hook such as `ngOnInit()`.',
      'If your own code or a container makes the object, take the value as a constructor argument.',
      'For `super.x`, write `this.x`.',
    ],
  },
  rule,
  cases,
};
