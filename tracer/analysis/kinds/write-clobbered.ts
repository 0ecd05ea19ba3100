import { moveUp } from '../advice.ts';
import { describeHolder } from '../evidence/holder.ts';
import { dependsOnArguments } from '../evidence/promise.ts';
import {
  type History,
  isCall,
  isDefinition,
  isRead,
  isStore,
  type MemberEvent,
  type Read,
  type Store,
} from '../history.ts';
import { includeFor, isTypeScript, locationOf } from '../lookup.ts';
import { isBare, isDirect, isInValueOf, overrideBehind } from '../members.ts';
import { advise, type Case, type Explanation, forEachObject, judge, type Kind } from '../rule.ts';
import { includeAround, isInBaseOf, isLaneOutOfReach, phaseOf, runningLane } from '../spans.ts';
import { unsetReads } from '../unset-reads.ts';
import {
  capitalized,
  chainTo,
  code,
  describePhase,
  entryCall,
  laneName,
  spanLabel,
} from '../wording.ts';

/** A declaration, or a constructor's assignment that stands in for one, lands on another value. */
interface Wipe {
  history: History;
  wiper: Store;
  /** The index into the chain of the wiper's class. */
  lane: number;
  /** What stored the value, if the trace saw it. */
  earlier: Store | undefined;
  /** The reads of the lost value. */
  reads: Read[];
  next: MemberEvent | undefined;
}

const isFromOverride = ({ wiper, earlier, lane, history }: Wipe): boolean =>
  !!earlier && isInBaseOf(earlier, wiper, history) && !!overrideBehind(earlier, lane, history);

/** `this.status = options.status ?? 500`, or `this.size = size` for a parameter with a default. */
function mayStoreDefault(store: Store): boolean {
  const { mayDefault, valueName } = store.site;
  // A method's parameter may have been computed by its caller.
  return !!mayDefault || (isDirect(store) && valueName !== undefined);
}

/** Whether the lost value is the caller's data, as opposed to something that the base built with it. */
function wasPassedIn({ wiper, earlier, history }: Wipe): boolean {
  const { replacedArgument = false, replacedUntraced } = wiper.step;
  // `constructor() { super('circle'); }` passes on nothing of the caller's.
  if (!history.constructors[0]?.step.given) return false;
  if (!earlier || replacedUntraced || mayStoreDefault(earlier)) return replacedArgument;
  const { site, span, step } = earlier;
  const couldPassItOn =
    site.dependsOn !== undefined || (!!span && isCall(span) && site.name === undefined);
  const isPart = step.type === 'instance' || step.type === 'function';
  return (!isPart && dependsOnArguments(earlier, history)) || (replacedArgument && couldPassItOn);
}

/** `copyFields(saved, this); this.timers = {};`, with no use of the timers in between. */
function discardsCopy({ wiper, earlier, reads, history }: Wipe): boolean {
  const isCopy = !earlier || earlier.site.kind !== 'write' || earlier.site.name === undefined;
  return (
    !!wiper.step.replacedArgument &&
    reads.length === 0 &&
    (isCopy || isInBaseOf(earlier, wiper, history))
  );
}

/** The page set it on the element before the class was defined, since `HTMLElement` itself sets nothing. */
function wasSetBeforeUpgrade({ wiper, earlier, history }: Wipe): boolean {
  const { chain } = history;
  const base = chain[chain.findIndex(({ site }) => site !== undefined) - 1];
  const isOutside = earlier
    ? earlier.site.kind === 'super'
    : history.escapes.every(({ order }) => order > wiper.order);
  return !!wiper.step.replacedUntraced && isOutside && /^HTML\w*Element$/.test(base?.name ?? '');
}

/** `set blur(radius) { this.passes.push(…); }` has added to the list that the prototype holds. */
const addedToPrototype = ({ reads }: Wipe): Read | undefined =>
  reads.find(
    ({ step, site, span }) =>
      step.state === 'inherited' && step.type === 'container' && site.adds && span && isCall(span),
  );

/** What was lost, if it was more than a default that a subclass is free to replace. */
function isLoss(wipe: Wipe): boolean {
  const { wiper, earlier, history } = wipe;
  if (wasSetBeforeUpgrade(wipe) || addedToPrototype(wipe)) return true;
  if (!isDefinition(wiper)) {
    // `this.total += 1` in the hook is reported as an early read, and its NaN is no loss.
    const isSpoiled = unsetReads(history).some(
      ({ product, isComputed }) => isComputed && product === earlier,
    );
    return (isFromOverride(wipe) && !isSpoiled) || discardsCopy(wipe);
  }
  // `override left: never = null as never` takes a member of the base away on purpose.
  if (wiper.site.never) return false;
  if (isBare(wiper)) return !!earlier || !wiper.site.static;
  if (wiper.step.before === 'inherited' || earlier?.site.kind === 'field') return false;
  const isFromBase = !earlier || isInBaseOf(earlier, wiper, history);
  return !isFromBase || isFromOverride(wipe) || wasPassedIn(wipe);
}

/** The subclass whose method or value a base's field hides. `save = this.save.bind(this)` keeps it. */
function hiddenSubclass({ wiper, lane, history }: Wipe): number | undefined {
  if (!isDefinition(wiper) || isBare(wiper) || wiper.site.static) return undefined;
  const { inheritedLane = -1, member } = wiper.step;
  const isKept = history.members
    .get(member)
    ?.some((event) => (isStore(event) ? event.order > wiper.order : event.order < wiper.order));
  return inheritedLane > lane && !isKept ? inheritedLane : undefined;
}

const cases: Case<Wipe>[] = [
  {
    name: 'set-again',
    level: 'ordinary',
    when: 'The new value is made from the old one, or the member is written again before anything reads it.',
    program: `class A extends Error { message: string; constructor(text) { super(text); this.message = text; } } new A('a');`,
    applies: ({ next, reads, wiper, history }) =>
      next?.step.op === 'write' ||
      reads.some((read) => isInValueOf(read, { site: wiper.site, store: wiper }, history.trace)),
  },
  {
    name: 'hides-override',
    level: 'error',
    when: "A base's field hides a subclass's method, or a value on its prototype.",
    program: `class A { draw = () => 1; } class B extends A { draw() { return 2; } } new B();`,
    applies: (wipe) => hiddenSubclass(wipe) !== undefined,
  },
  {
    name: 'overrides-default',
    level: 'ordinary',
    when: "An initializer or a constructor replaces the base's default or fallback, which is what it is for.",
    program: `class A { constructor(options) { this.status = options.status ?? 500; } } class B extends A { status = 404; } new B({});`,
    applies: (wipe) => !isLoss(wipe),
  },
  {
    name: 'same-value',
    level: 'observation',
    when: 'The new value is like the old one, such as another empty list.',
    program: `class A { constructor() { this.reset(); } } class B extends A { stack = []; reset() { this.stack = []; } } new B();`,
    applies: ({ wiper: { step, site }, earlier }) =>
      !!step.alike ||
      (!!site.callable && !!site.valueName && site.valueName === earlier?.site.valueName),
  },
  {
    name: 'filled-on-prototype',
    level: 'error',
    when: "The object's own method or setter adds to a list on the prototype, and the object then gets a list of its own.",
    program: `class A { constructor(blur) { this.blur = blur; this.passes = []; } set blur(radius) { this.passes.push(radius); } } A.prototype.passes = []; new A(2);`,
    applies: (wipe) => !!addedToPrototype(wipe),
  },
  {
    name: 'set-before-upgrade',
    level: 'error',
    when: 'A default replaces what was set on an element before its class was defined.',
    program: `const HTMLElement = Function('return class HTMLElement { label = "Save"; }')(); class A extends HTMLElement { label = ''; } new A();`,
    applies: wasSetBeforeUpgrade,
  },
  {
    name: 'hides-prototype',
    level: 'error',
    when: 'A field without an initializer hides a method or a value on the prototype.',
    program: `class A { db; } A.prototype.db = {}; new A();`,
    applies: ({ wiper }) => isDefinition(wiper) && wiper.step.before === 'inherited',
  },
  {
    name: 'bare-field',
    level: 'error',
    when: 'A field without an initializer sets a stored value back to `undefined`.',
    program: `class A { size = 1; } class B extends A { size: number; } new B();`,
    applies: ({ wiper }) => isBare(wiper),
  },
  {
    name: 'hook-undone',
    level: 'error',
    when: "The base calls the subclass's own method, and an initializer or an assignment such as `this.x = null` undoes what that stored.",
    program: `class A { constructor() { this.init(); } } class B extends A { constructor() { super(); this.db = null; } init() { this.db = {}; } } new B();`,
    applies: isFromOverride,
  },
  {
    name: 'declared-below',
    level: 'error',
    when: 'An initializer stores the value, and the declaration further down replaces it.',
    program: `class A { ready = this.setUp(); title = 'a'; setUp() { this.title = 'b'; } } new A();`,
    applies: ({ wiper, earlier, history }) =>
      isDefinition(wiper) && !!earlier && !isInBaseOf(earlier, wiper, history),
  },
  {
    name: 'passed-data',
    level: 'error',
    when: 'A default or a constant replaces what was passed to the constructor.',
    program: `class A { constructor(data) { Object.assign(this, data); } } class B extends A { tries = 3; } new B({ tries: 9 });`,
    applies: () => true,
  },
];

function adviceFor(wipe: Wipe): Pick<Explanation, 'fix' | 'remedies'> {
  const { wiper, earlier, lane, history } = wipe;
  const { trace } = history;
  const { member, site: index } = wiper.step;
  const field = locationOf(trace, index);
  const keepIt = code(`this.${member} ??= ${wiper.site.literal ?? '…'}`);
  if (addedToPrototype(wipe))
    return advise(`give the object its own ${code(member)} before anything adds to it`);
  if (!isDefinition(wiper))
    return advise(`remove this assignment`, `keep what is there: ${keepIt}`);
  // `declare` does not compile over a method.
  const hidesMethod =
    wiper.step.before === 'inherited' && !!wiper.step.replacedFunction && !wiper.site.decorators;
  const declare =
    isTypeScript(trace, wiper.site) && !hidesMethod
      ? `write ${code(`declare ${member}: …`)}, which gives it a type and emits no code`
      : `remove the declaration of ${code(member)}`;
  const top = earlier && !isInBaseOf(earlier, wiper, history) && phaseOf(earlier, history)?.site;
  const move = top && moveUp({ index, site: wiper.site, lane }, top, history);
  if (isBare(wiper))
    return member.startsWith('#')
      ? advise(move)
      : advise({ text: declare, remedy: { type: 'declare', field } });
  if (move) return advise(move);
  const hook = earlier && overrideBehind(earlier, lane, history)?.site;
  return advise(
    {
      text: `${declare}, and apply the default in the constructor: ${keepIt}, unless a base has a default of its own`,
      remedy: { type: 'default-in-constructor', field },
    },
    hook?.kind === 'method' &&
      `call ${code(`${hook.name}()`)} once the fields exist, not from the base's constructor`,
  );
}

function reason(wipe: Wipe): string {
  const { wiper, earlier, lane, history } = wipe;
  const added = addedToPrototype(wipe);
  if (added)
    return `${code(spanLabel(history.trace, added.span!))} ran while the object had no ${code(added.step.member)} of its own, so it added to the prototype's, which all objects share.`;
  if (wasSetBeforeUpgrade(wipe))
    return `It was set on the element before its class was defined, and the upgrade then runs the constructor on that same element.`;
  const owner = code(laneName(history, lane));
  const stillRuns = `A declaration without an initializer still runs, and sets ${code('undefined')}`;
  if (isDefinition(wiper) && wiper.step.before === 'inherited')
    return `${stillRuns} on the object itself, in front of the prototype's value.`;
  const call = earlier && entryCall(earlier, history);
  const writer = earlier ? describePhase(earlier, history) : 'code that is not traced';
  const stored = `${capitalized(writer)} stored it${call?.site.name ? ` through ${code(spanLabel(history.trace, call))}` : ''}`;
  const isFromBase = earlier ? isInBaseOf(earlier, wiper, history) : isDefinition(wiper);
  const order = !isDefinition(wiper)
    ? isFromBase
      ? `the rest of ${owner}'s constructor runs only after ${code('super()')} returns`
      : 'this assignment comes afterwards'
    : isFromBase
      ? `${owner}'s fields are set only after ${code('super()')} returns`
      : `the declaration comes further down, so it runs afterwards`;
  return `${stored}, but ${order}.${isBare(wiper) ? ` ${stillRuns}.` : ''}`;
}

function explainOverride({ wiper, lane, history }: Wipe, subclassLane: number): Explanation {
  const { member } = wiper.step;
  const field = code(member);
  const base = code(laneName(history, lane));
  const subclass = code(laneName(history, subclassLane));
  const isMethod = isDefinition(wiper) && wiper.step.replacedFunction;
  const hidden = `${subclass}'s ${isMethod ? 'method' : 'value'}`;
  const keepThis = wiper.site.usesThis
    ? `, with ${code(`this.${member} = this.${member}.bind(this)`)} in the constructor if it is passed as a callback`
    : '';
  return {
    message: `${base}'s field ${field} hides ${hidden} of that name.`,
    why: `A field is set on the object itself, in front of every prototype, so ${hidden} is never reached.`,
    ...advise(
      isMethod &&
        !isLaneOutOfReach(history, lane) &&
        `make ${field} a method in ${base}${keepThis}`,
      `make ${field} a field in ${subclass} too`,
    ),
    chain: chainTo(wiper, history),
    related: [],
    labels: {
      main: `This field hides ${hidden}`,
      underline: `hides the subclass's ${isMethod ? 'method' : 'value'}`,
    },
  };
}

function describeLoss(wipe: Wipe): string {
  const { wiper, next, history } = wipe;
  const isGiven = wiper.step.replacedArgument || (isDefinition(wiper) && wasPassedIn(wipe));
  const lost = isGiven ? "The caller's value is lost" : 'The earlier value is lost';
  return next
    ? `${lost} before the member is read.`
    : `${lost}: ${describeHolder(wiper, history)}.`;
}

function explain(wipe: Wipe): Explanation {
  const subclass = hiddenSubclass(wipe);
  if (subclass !== undefined) return explainOverride(wipe, subclass);
  const { wiper, earlier, lane, history } = wipe;
  const { member, replaced = '', value } = wiper.step;
  const subject = `The ${isDefinition(wiper) ? 'declaration of' : 'assignment to'} ${code(member)}`;
  const hides =
    (isDefinition(wiper) && wiper.step.before === 'inherited') || !!addedToPrototype(wipe);
  const verb = hides ? 'hides' : 'wipes';
  return {
    message: `${subject} ${verb} the value ${code(replaced)} that ${hides ? 'the prototype holds' : 'was stored earlier'}, leaving ${replaced === value ? 'another' : code(value)}.`,
    why: reason(wipe),
    ...adviceFor(wipe),
    consequence: describeLoss(wipe),
    chain: chainTo(earlier ?? wiper, history),
    include: earlier
      ? includeAround(earlier, history)
      : includeFor(history.trace, history.chain, lane - 1),
    related: earlier
      ? [
          {
            label: `${code(replaced)} is stored here, earlier`,
            at: locationOf(history.trace, earlier.step.site),
            step: earlier.ref,
          },
        ]
      : [],
    labels: {
      main: `${subject} ${verb} it`,
      other: 'A value is stored here',
      underline: `${verb} the ${hides ? "prototype's" : 'earlier'} value`,
      ...(earlier && { chain: 'write' }),
    },
  };
}

function earlierStore(events: MemberEvent[], at: number, wiper: Store): Store | undefined {
  const store = events.slice(0, at).findLast(isStore);
  const isTraced = store && !(store.step.op === 'write' && store.step.untraced);
  // A traced store that untraced code has overwritten is not the one that was lost.
  return isTraced && wiper.step.replacedUntraced ? undefined : store;
}

/** A field, or a constructor's `this.x = null` or `this.x = []`, which is how JavaScript declared one. */
function declares(store: Store): boolean {
  if (isDefinition(store)) return store.site.kind === 'field';
  return isDirect(store) && (store.site.literal !== undefined || store.step.undefined === true);
}

const rule = forEachObject(function* (history) {
  for (const events of history.members.values()) {
    for (const [at, wiper] of events.entries()) {
      if (
        !isStore(wiper) ||
        wiper.step.replaced === undefined ||
        wiper.step.shadows ||
        !declares(wiper)
      )
        continue;
      const earlier = earlierStore(events, at, wiper);
      const lane = isDefinition(wiper) ? wiper.step.lane : runningLane(wiper, history);
      const before = events.slice(0, at);
      const reads = before.slice(before.findLastIndex(isStore) + 1).filter(isRead);
      const wipe = { history, wiper, lane, earlier, reads, next: events[at + 1] };
      const verdict = judge(cases, wipe);
      if (!verdict) continue;
      yield {
        ...verdict,
        site: wiper.step.site,
        field: wiper.step.member,
        className: history.className,
        history,
        event: wiper,
        otherStep: earlier?.ref,
        explain: () => explain(wipe),
      };
    }
  }
});

export const writeClobbered: Kind = {
  entry: {
    title: 'Value wiped by a field declaration',
    severity: 'error',
    meaning:
      "A field declaration wipes a value that was stored earlier in the same construction, or hides one on the prototype. So does a constructor's `this.x = null` after `super()`, over what the class's own method had stored or what the caller passed.",
    pointsAt: 'the declaration or the assignment',
    example: `class Row {
  constructor(data: object) {
    Object.assign(this, data);
  }
}
class User extends Row {
  name!: string; // undefined again
}
new User({ name: 'Ada' });`,
    fixes: [
      'In TypeScript, write `declare name: string`. In JavaScript, remove the declaration.',
      'Apply a default in the constructor with `??=`, or pass it to `super()`.',
      "If a base's field hides a subclass's method, make both methods or both fields.",
      'If an earlier initializer of the same class stores the value, move the declaration above it.',
    ],
  },
  rule,
  cases,
};
