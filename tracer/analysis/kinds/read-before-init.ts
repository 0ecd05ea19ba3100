import { explainLateValue } from '../advice.ts';
import { goesTheSameWay, valueOf } from '../effects.ts';
import {
  type History,
  isDefinition,
  isStore,
  type Scan,
  type SiteEvent,
  type Store,
} from '../history.ts';
import { locationOf } from '../lookup.ts';
import {
  dependsOnArguments,
  isBare,
  isDirect,
  isGuard,
  isInCleanUp,
  isInValueOf,
  storesOf,
} from '../members.ts';
import {
  atRead,
  type Case,
  type Explanation,
  forEachObject,
  judge,
  type Kind,
  type Match,
} from '../rule.ts';
import {
  callAround,
  includeAround,
  isInBaseOf,
  isInside,
  runningLane,
  runsAgainAfter,
  spansAround,
} from '../spans.ts';
import {
  consequenceOf,
  isMissingPrivate,
  isOpaque,
  type Later,
  type UnsetRead,
  unsetReads,
} from '../unset-reads.ts';
import { code, codeList } from '../wording.ts';

type EarlyRead = UnsetRead & { later: Later };

const KEEPS_OLD_VALUE = /^[_#]?(prev|last|old|former)/i;

const isSetBySubclass = ({ read, later, history }: EarlyRead): boolean =>
  later.lane > runningLane(read, history);

/** An initializer, a parameter property or a subclass gives every object the value. */
const isAlwaysSet = (early: EarlyRead): boolean =>
  early.later.site.kind !== 'write' || isSetBySubclass(early);

/** Declared with `?`, without a value in JavaScript, or emptied on purpose. */
const mayBeMissing = ({ field, wasEmptied }: EarlyRead): boolean =>
  wasEmptied || (field?.bare === true && (field.optional === true || !field.typed));

/** The function that reads the member goes on to assign it. */
const isReplacedHere = ({ source, later }: EarlyRead): boolean =>
  later.store !== undefined && isInside(later.store, callAround(source));

const testsTheSame = ({ use, later, history }: EarlyRead): boolean =>
  goesTheSameWay(use, valueOf(history.trace, later.site, later.store));

const isForItsOwnValue = ({ read, source, later, history }: EarlyRead): boolean =>
  (source.site.result ?? source.site).into === read.step.member ||
  isInValueOf(read, later, history.trace);

function isFilled({ read, source, use, effect, later: { store } }: EarlyRead): boolean {
  if (use.usage === 'fill' || use.ifUnset === 'fills' || read.site.ifUnset === 'fills') return true;
  if (effect !== 'tested' || !store || isDefinition(store) || !isInside(store, source.span))
    return false;
  if (use.ifUnset === 'skips' || use.ifUnset === 'skips-use') return false;
  if (use.operand !== undefined || use.usage === 'optional') return false;
  // The syntax does not show the fill behind a getter, or in `if (!(key in this)) this[key] = …`.
  if (source !== read || read.site.name === undefined) return true;
  // `if (!this.x) this.fill()`, `if (!this.x) define(this, { x: make() })`.
  const calls = source.span!.children.filter(({ order }) => order > read.order);
  const isOfBranch = ({ site }: SiteEvent): boolean => !!site.name && site.name === use.unsetCall;
  return (
    isInside(store, calls[0]) ||
    isInside(store, calls.find(isOfBranch)) ||
    (store.site.kind === 'escape' && isOfBranch(store))
  );
}

/** `attach(this, 'size')`, with `if (!has(target, key)) define(target, key)` somewhere below it. */
function isAddedByHelper({ read, effect, later: { store } }: EarlyRead): boolean {
  if (effect !== 'tested' || read.site.name !== undefined || !store || isDefinition(store))
    return false;
  // What `Object.defineProperty` adds is noticed only once the helper has returned or thrown.
  return spansAround(read).some(
    (span) =>
      span.site.kind === 'function' &&
      (store.step.op === 'write' && store.step.untraced
        ? span.cause?.site === store.site || !!span.exit?.threw
        : store.site.name === undefined && isInside(store, span)),
  );
}

function isOldValue(early: EarlyRead): boolean {
  const { read, use, effect, history } = early;
  if (use.usage === 'previous') return true;
  if (isAlwaysSet(early) && !isReplacedHere(early)) return false;
  if (isInCleanUp(read, use) || KEEPS_OLD_VALUE.test(use.into ?? '')) return true;
  if (!isReplacedHere(early)) return false;
  const { kind, name = '' } = early.source.span!.site;
  if (kind === 'setter' || /^_?set(?![a-z])/.test(name) || use.usage === undefined) return true;
  // function put(target, key, value) { if (!same(target[key], value)) target[key] = value; }
  if (kind === 'function' && read.site.name === undefined && early.later.site.name === undefined)
    return true;
  const missesNothing = use.usage !== 'fallback' && use.ifUnset !== 'skips';
  // if (Object.is(this.value, next)) return; this.value = next;
  const isTested = effect === 'tested' || use.ifUnset !== undefined;
  return (isTested && missesNothing) || runsAgainAfter(read, early.later.store!, history);
}

function isOverwritten({ use, read, later, history }: EarlyRead): boolean {
  const stores =
    use.usage === 'store' && use.into && read.site.into ? storesOf(history, use.into) : [];
  return (
    stores
      .filter(({ order }) => order > read.order)
      .slice(1)
      .some(({ step }) => !step.undefined) && !!later.store
  );
}

/** A method's own bookkeeping, which starts out empty. Nobody gave the value, and no declaration promises it. */
function isWorkingState(early: EarlyRead): boolean {
  const {
    read,
    use,
    later: { store },
    field,
    history,
  } = early;
  if (isAlwaysSet(early) || (store && isDirect(store))) return false;
  if (!store || runsAgainAfter(read, store, history)) return true;
  if (early.effect !== 'tested')
    return mayBeMissing(early) || use.usage === 'return' || use.usage === undefined;
  const isRequired = field?.typed === true && !field.optional;
  return !isRequired && use.usage !== 'fallback' && !dependsOnArguments(store, history);
}

const cases: Case<EarlyRead>[] = [
  {
    name: 'behind-a-getter',
    level: 'ordinary',
    when: 'A getter or a Proxy answered, and no declaration shows that the value came too late.',
    program: `class A { constructor() { log(this.size); this.size = 1; } get size() {} set size(_) {} } new A();`,
    applies: ({ read, later }) =>
      isOpaque(read) &&
      (later.site.kind === 'write' ||
        (!!later.store && isDefinition(later.store) && !!later.store.step.shadows)),
  },
  {
    name: 'dereferenced',
    level: 'error',
    when: 'The unset value is dereferenced or called, or a private member is used before it exists.',
    program: `class A { size = this.list.length; list = []; } new A();`,
    applies: ({ effect }) => effect === 'throws',
  },
  {
    name: 'null-placeholder',
    level: 'ordinary',
    when: 'The member holds `null` for now, and the code copes with that.',
    program: `class A { constructor() { this.last = null; log(this.last); this.last = 1; } } new A();`,
    applies: ({ read, effect }) => read.step.null === true && effect !== 'rejected',
  },
  {
    name: 'computed',
    level: 'error',
    when: 'It goes into text, arithmetic or a key.',
    program: `class A { cells = this.columns * 2; columns = 4; } new A();`,
    applies: ({ effect }) => effect === 'computed',
  },
  {
    name: 'check-failed',
    level: 'error',
    when: 'A test of it ends the construction, by a throw or an exit.',
    program: `class A { constructor() { if (!this.port) throw new Error(); } } class B extends A { port = 80; } new B();`,
    applies: (early) =>
      early.effect === 'rejected' && !(early.use.usage === 'condition' && testsTheSame(early)),
  },
  {
    name: 'filled',
    level: 'ordinary',
    when: 'It is tested and filled on the spot, or its first value is built from it.',
    program: `class A { constructor() { this.list ??= []; this.head = { next: this.head }; } } new A();`,
    applies: (early) => isFilled(early) || isAddedByHelper(early) || isForItsOwnValue(early),
  },
  {
    name: 'old-value',
    level: 'observation',
    when: 'Code cleans up or keeps the old value before it sets a new one, and there is none yet.',
    program: `class A { constructor() { this.stop(); this.job = {}; } stop() { this.job?.cancel(); } } new A();`,
    applies: (early) => early.effect === 'none' || isOldValue(early),
  },
  {
    name: 'same-outcome',
    level: 'observation',
    when: 'A test or fallback goes the same way as it would with the later value.',
    program: `class A { text = this.unread ?? 0; unread = 0; } new A();`,
    applies: (early) =>
      (early.effect === 'tested' || early.effect === 'rejected') && testsTheSame(early),
  },
  {
    name: 'guard',
    level: 'observation',
    when: 'A test guards against the early call: it is of a "ready" flag, it throws once the member is assigned, or the code runs again once the value is there.',
    program: `class A { constructor() { this.draw(); } } class B extends A { ready = true; draw() { if (!this.ready) return; } } new B();`,
    applies: ({ effect, use, read, later, history }) =>
      effect === 'tested' && isGuard(read, use, later, history),
  },
  {
    name: 'overwritten',
    level: 'observation',
    when: 'It is stored, but the construction then stores a real value there.',
    program: `class A { copy = this.size; size = 1; constructor() { this.copy = this.size; } } new A();`,
    applies: isOverwritten,
  },
  {
    name: 'working-state',
    level: 'observation',
    when: 'Methods keep their own state in the member, and expect it to start empty.',
    program: `class A { constructor() { this.next(); this.open(); } next() { if (this.token) log(); } open() { this.token = {}; } } new A();`,
    applies: isWorkingState,
  },
  {
    name: 'branch-failed',
    level: 'error',
    when: 'A test or fallback goes another way than it would with the later value, and the call there throws.',
    program: `class A { constructor() { if (!this.port) JSON.parse(''); } } class B extends A { port = 80; } new B();`,
    applies: ({ branchFailed }) => !!branchFailed,
  },
  {
    name: 'missed-value',
    level: 'warning',
    when: 'A test or fallback goes another way than it would with the later value.',
    program: `class A { constructor(verbose) { if (this.verbose) log(); this.verbose = verbose; } } new A(true);`,
    applies: ({ effect }) => effect === 'tested',
  },
  {
    name: 'handed-on',
    level: 'error',
    when: 'It is stored or handed on.',
    program: `class A { constructor() { this.repo = { db: this.db }; this.db = {}; } } new A();`,
    applies: () => true,
  },
];

/** A read of the whole object, and the subclass's fields that it misses. */
interface EarlyScan {
  history: History;
  scan: Scan;
  missed: Store[];
}

const scanCases: Case<EarlyScan>[] = [
  {
    name: 'keys-read-again',
    level: 'observation',
    when: "A base goes through the object's keys, and does so again once the subclass has set its fields.",
    program: `class A { constructor() { this.save(); } save() { this.saved = { ...this }; } } class B extends A { x = 1; constructor() { super(); this.save(); } } new B();`,
    applies: ({ history, missed }) =>
      history.scans.some(({ order }) => order > missed.at(-1)!.order),
  },
  {
    name: 'keys-missed',
    level: 'warning',
    when: "A base goes through the object's keys before the subclass's fields exist.",
    program: `class A { constructor() { log(Object.keys(this)); } } class B extends A { x = 1; } new B();`,
    applies: () => true,
  },
];

function relatedTo(
  { index, store }: Later,
  member: string,
  history: History,
): Explanation['related'] {
  const at = locationOf(history.trace, index);
  if (!store) return [{ label: `${code(member)} would have been set here`, at }];
  const value = store.step.undefined ? '' : ` to ${code(store.step.value)}`;
  return [{ label: `${code(member)} is set${value} here, later`, at, step: store.ref }];
}

function explain(early: EarlyRead): Explanation {
  const { read, later, history } = early;
  const { member } = read.step;
  const { usage } = read.site;
  const verb =
    usage === 'assign'
      ? 'written'
      : usage === 'call'
        ? 'called'
        : usage === 'exists'
          ? 'looked for'
          : 'read';
  const start = `${code(member)} is ${verb} before it`;
  const found = isOpaque(read) ? '' : `, so it is ${code(read.step.null ? 'null' : 'undefined')}`;
  return {
    message:
      isMissingPrivate(read) || usage === 'exists'
        ? `${start} exists on the object.`
        : `${start} is set${found}.`,
    ...explainLateValue({ history, read, member, later }),
    ...consequenceOf(early),
    include: includeAround(read, history),
    related: relatedTo(later, member, history),
    labels: {
      main: `${code(member)} is ${verb} here, before it is set`,
      other: 'It is set only here',
      underline: 'not set yet',
    },
  };
}

function explainScan({ scan: read, missed, history }: EarlyScan): Explanation {
  const store = missed[0]!;
  const { member, site: index } = store.step;
  const later = { index, site: store.site, lane: runningLane(store, history), store };
  const names = missed.slice(0, 3).map(({ step }) => step.member);
  return {
    message: `The object's keys are read before ${codeList(names)} ${names.length > 1 ? 'exist' : 'exists'}.`,
    ...explainLateValue({ history, read, member, later }),
    include: includeAround(read, history),
    related: relatedTo(later, member, history),
    labels: {
      main: `The keys are read here, without ${code(member)}`,
      other: 'It is set only here',
      underline: 'some fields do not exist yet',
    },
  };
}

function* scanMatches(history: History): Iterable<Match> {
  for (const scan of history.scans) {
    const missed = [...history.members.values()]
      .flatMap((events) => events.find(isStore) ?? [])
      .filter(
        (store) =>
          isDefinition(store) &&
          !isBare(store) &&
          !store.site.callable &&
          !store.step.member.startsWith('#'),
      )
      .filter((store) => store.order > scan.order && isInBaseOf(scan, store, history));
    const early = { history, scan, missed };
    const verdict = missed.length > 0 && judge(scanCases, early);
    if (!verdict) continue;
    const { step, ref } = missed[0]!;
    const { className } = history;
    yield {
      ...verdict,
      site: scan.step.site,
      field: step.member,
      className,
      history,
      event: scan,
      otherStep: ref,
      explain: () => explainScan(early),
    };
  }
}

const rule = forEachObject(function* (history) {
  for (const unset of unsetReads(history)) {
    const { read, later } = unset;
    const early = later && { ...unset, later };
    const verdict = early && judge(cases, early);
    if (!verdict) continue;
    yield {
      ...verdict,
      ...atRead(read, history),
      otherStep: later.store?.ref,
      explain: () => explain(early),
    };
  }
  yield* scanMatches(history);
});

export const readBeforeInit: Kind = {
  entry: {
    title: 'Read before it is set',
    severity: 'error',
    meaning:
      'A member of an object, or a static of a class, is read while it is under construction and before it is set. An initializer, a parameter property, a constructor or a method that it calls sets it later, or would have, had nothing thrown.',
    pointsAt: 'the read',
    example: `class View {
  constructor() {
    this.render();
  }
  render() {}
}
class Label extends View {
  text = 'Save';
  render() {
    console.log(this.text); // undefined
  }
}
new Label();`,
    fixes: [
      'If a base calls into the subclass, make a constant field a getter, pass the value to the base as a constructor argument, or make the call once the object is complete.',
      'If the reader is an initializer of the same class, move the declaration above it, with the fields that it needs.',
      'If the value is a parameter property, use it in the constructor body rather than in an initializer.',
      'If the field holds a function that the base calls, make it a method. If the base passes it on as a callback, pass `(...args) => this.handler(...args)`.',
    ],
  },
  rule,
  cases: [...cases, ...scanCases],
};
