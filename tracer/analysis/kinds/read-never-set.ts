import { hookAfter, injects } from '../advice.ts';
import type { History, MemberEvent, Span, StepEvent } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Declaration, hostOf, isInCleanUp, storesOf } from '../members.ts';
import {
  advise,
  atRead,
  type Case,
  type Explanation,
  forEachObject,
  judge,
  type Kind,
} from '../rule.ts';
import { includeAround, phaseOf, spansAround } from '../spans.ts';
import { consequenceOf, isOpaque, type UnsetRead, unsetReads } from '../unset-reads.ts';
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

const COPIES = /^(assign(In)?|extend|merge|defaults(Deep)?)$/;

/** The caller's data could have set it: `Object.assign(this, options)`, `if (port) this.port = port`. */
function isLeftToInput(unset: UnsetRead): boolean {
  const { read, history, field } = unset;
  if (field?.decorators || awaitedSetter(unset)) return false;
  const isEarlier = ({ order }: StepEvent): boolean => order < read.order;
  const isCopied = (event: MemberEvent): boolean =>
    event.step.op === 'write' && event.site.name === undefined && isEarlier(event);
  return (
    history.escapes.some((escape) => isEarlier(escape) && COPIES.test(escape.site.name ?? '')) ||
    [...history.members.values()].some((events) => events.some(isCopied)) ||
    writesOf(unset).some((write) => !isUnused(write, history))
  );
}

/** Older traces list only the assignments that a constructor can reach, so the text is searched too. */
function isAssignedByClass(unset: UnsetRead): boolean {
  const { read, field, history } = unset;
  const [, ...mentions] = history.trace.files[(field ?? read.site).file]!.text.split(
    `this.${read.step.member}`,
  );
  return (
    writesOf(unset).length > 0 || mentions.some((after) => /^\s*(\?\?|\|\|)?=[^=]/.test(after))
  );
}

/** Its type promises a value. */
const isRequired = ({ field }: UnsetRead): boolean =>
  !!field?.bare && !!field.typed && !field.optional;

/** Only other code can set it: a decorator marks it, or it is declared and the class never assigns it. */
function isFromOutside(unset: UnsetRead): boolean {
  const { field } = unset;
  return (
    !!field?.bare &&
    (field.decorators !== undefined || (!field.optional && !isAssignedByClass(unset)))
  );
}

/** Outside code is sure to set it, only too late. */
const isExpected = (unset: UnsetRead): boolean =>
  isFromOutside(unset) && (isRequired(unset) || unset.field!.decorators !== undefined);

const cases: Case<UnsetRead>[] = [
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
    name: 'dereferenced',
    level: 'error',
    when: 'A member, declared or not, has held nothing but `undefined`, and using it throws.',
    program: `class A { constructor() { this.saves.get('lives'); } } new A();`,
    applies: ({ effect, read }) => effect === 'throws' && !read.step.null,
  },
  {
    name: 'left-empty',
    level: 'ordinary',
    when: 'The construction set it to `undefined` or `null`, or the code only fills or clears it.',
    program: `class A { timer; constructor() { clearTimeout(this.timer); } } new A();`,
    applies: ({ wasEmptied, effect, use }) =>
      wasEmptied || effect === 'none' || use.ifUnset === 'fills' || use.usage === 'exists',
  },
  {
    name: 'missing-input',
    level: 'ordinary',
    when: "It is tested, and the construction would have set it if the caller's data had it.",
    program: `class A { port; constructor(options) { Object.assign(this, options); if (!this.port) throw new Error(); } } new A({});`,
    applies: (unset) =>
      (unset.effect === 'rejected' || (unset.effect === 'tested' && isExpected(unset))) &&
      isLeftToInput(unset),
  },
  {
    name: 'still-loading',
    level: 'error',
    when: 'It is stored or goes into text or arithmetic while async work that will set it is under way, and that work does not run the same code again.',
    program: `class A { constructor() { this.load(); this.view = { data: this.data }; } async load() { this.data = await []; } } new A();`,
    applies(unset) {
      const { effect, field, read, history } = unset;
      const awaited = awaitedSetter(unset);
      if (!awaited || field?.optional || effect === 'tested' || effect === 'handed-on')
        return false;
      // async load() { this.data = await get(); this.render(); }
      const { calls = [] } = hostOf(awaited.site, history.trace)!;
      return !spansAround(read).some(({ site }) => calls.includes(site.name ?? ''));
    },
  },
  {
    name: 'computed',
    level: 'error',
    when: 'It goes into text, arithmetic or a key, or fails a check. It is declared and not optional, or something sets it after construction.',
    program: `class A { host!: string; url = 'https://' + this.host; } new A();`,
    applies: (unset) =>
      (unset.effect === 'computed' ||
        unset.effect === 'rejected' ||
        (!!unset.branchFailed && isExpected(unset))) &&
      (isFromOutside(unset) ||
        (unset.field
          ? !!unset.field.bare && !unset.field.optional
          : !!unusedSetter(unset) || (writesOf(unset).length === 0 && isAssignedByClass(unset)))),
  },
  {
    name: 'handed-on',
    level: 'error',
    when: 'It is stored or handed on, although its type promises a value or only outside code can set it.',
    program: `class A { db!: object; repo = { db: this.db }; } new A();`,
    applies: (unset) =>
      (unset.effect === 'stored' || unset.effect === 'handed-on') &&
      unset.use.into !== unset.read.step.member &&
      (isFromOutside(unset) ||
        (isRequired(unset) &&
          !(unset.effect === 'handed-on' && isInCleanUp(unset.read, unset.use)))),
  },
  {
    name: 'missed-value',
    level: 'warning',
    when: 'It is tested, and only outside code can set it, which is too late for the test.',
    program: `class A { size!: number; rows = this.size ?? 10; } new A().size = 50;`,
    applies: (unset) => isExpected(unset) && !isInCleanUp(unset.read, unset.use),
  },
  {
    name: 'may-be-missing',
    level: 'observation',
    when: 'It is declared as optional, or starts empty and is set by methods.',
    program: `class A { note?: string; constructor() { log(this.note); } } new A();`,
    applies: ({ field }) => field !== undefined,
  },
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
      why: `${route}. ${isAssignedByClass(unset) ? 'The code that assigns it has not run' : 'No traced class declares or assigns it'}, and whatever is assigned after construction comes too late.`,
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

function explain(unset: UnsetRead): Explanation {
  const { read, history, declarations, field } = unset;
  const name = code(read.step.member);
  const other =
    awaitedSetter(unset) ?? declarations.find(({ site }) => site === field) ?? unusedSetter(unset);
  const where = other?.site.kind === 'write' ? 'assigned' : 'declared';
  return {
    message: read.site.super
      ? `${code(`super.${read.step.member}`)} is ${code('undefined')}, because ${name} is a field.`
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
        : `${name} is read here, but construction never sets it`,
      other: `It is ${where} here`,
      underline: read.site.super ? 'not on the prototype' : 'nothing has set it',
    },
  };
}

const rule = forEachObject(function* (history) {
  for (const unset of unsetReads(history)) {
    const { read, later } = unset;
    const verdict = !later && !isOpaque(read) && judge(cases, unset);
    if (!verdict) continue;
    yield {
      ...verdict,
      ...atRead(read, history),
      explain: () => explain(unset),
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
