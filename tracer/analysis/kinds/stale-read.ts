import { explainLateValue } from '../advice.ts';
import { comparisonHolds, isEmptyCollection, valueOf } from '../effects.ts';
import {
  type History,
  isDefinition,
  isRead,
  isStore,
  type MemberEvent,
  type Read,
  type Store,
} from '../history.ts';
import { locationOf } from '../lookup.ts';
import {
  dependsOnArguments,
  isBare,
  isDirect,
  isGuard,
  isInValueOf,
  storesOf,
} from '../members.ts';
import { atRead, type Case, type Explanation, forEachObject, judge, type Kind } from '../rule.ts';
import {
  callAround,
  includeAround,
  isInBaseOf,
  isInside,
  phaseOf,
  runningLane,
  runsAgainAfter,
} from '../spans.ts';
import { code, laneName } from '../wording.ts';

/** A read, and the store that then gave the member another value. */
interface StaleRead {
  history: History;
  read: Read;
  /** What stored the value that was read, unless a prototype held it. */
  earlier: Store | undefined;
  change: Store;
  /** All reads of that value. */
  reads: Read[];
}

const isFunction = (preview: string | undefined): boolean =>
  /^(function|class)\b/.test(preview ?? '');

/** `tags = [...this.tags, 'b']`, `this.speed *= 2`. */
const feeds = (read: Read, change: Store, { trace }: History): boolean =>
  isInValueOf(read, { site: change.site, store: change }, trace) ||
  (!isDefinition(change) && read.site.into === read.step.member);

/** A constructor replaces a default, as opposed to code that moves the object's state on. */
function replacesDefault({ read, earlier, change, history }: StaleRead): boolean {
  if (isDefinition(change)) {
    const isFromBase = !earlier || isInBaseOf(earlier, change, history);
    return isInBaseOf(read, change, history) || (isFromBase && !isFunction(read.step.value));
  }
  if (!isDirect(change) || change.ref.construction !== history.index || isFunction(read.step.value))
    return false;
  if (isInBaseOf(read, change, history)) return true;
  const isInInitializer = phaseOf(read, history)?.site.kind === 'field';
  const isConfigured =
    (change.step.op === 'write' && change.step.untraced === true) ||
    dependsOnArguments(change, history);
  return (
    !!earlier &&
    isDefinition(earlier) &&
    (isInInitializer || (isConfigured && read.site.usage !== 'compare' && !read.site.ifUnset))
  );
}

function testsTheSame({ read, earlier, change, history: { trace } }: StaleRead): boolean {
  const before = earlier
    ? valueOf(trace, earlier.site, earlier)
    : { text: read.step.value, falsy: undefined, source: undefined };
  const after = valueOf(trace, change.site, change);
  switch (read.site.usage) {
    case 'condition':
      return !!before.falsy === after.falsy;
    case 'test':
    case 'exists':
      return (before.text === 'null') === (after.text === 'null');
    case 'compare': {
      const held = comparisonHolds(read.site, before);
      return held !== undefined && held === comparisonHolds(read.site, after);
    }
    default:
      return false;
  }
}

/** What the read went into is made again after the change. */
function isRedone({ read, change, history }: StaleRead): boolean {
  if (
    callAround(read) &&
    !read.span!.site.parameters?.length &&
    runsAgainAfter(read, change, history)
  )
    return true;
  const { steps } = history.trace.constructions[read.ref.construction]!;
  const product = steps.slice(read.ref.step).find(({ op }) => op === 'write' || op === 'define');
  if (!product || !('member' in product) || product.member === read.step.member) return false;
  const stores = storesOf(history, product.member);
  const made = stores.find(({ step }) => step === product);
  return (
    !!made &&
    isInside(read, made.span) &&
    stores.some((store) => store.order > change.order && !isBare(store))
  );
}

const cases: Case<StaleRead>[] = [
  {
    name: 'builds-on-it',
    level: 'ordinary',
    when: 'The new value is built from the old one, or the read only binds a method.',
    program: `class A { tags = ['a']; } class B extends A { tags = [...this.tags, 'b']; } new B();`,
    applies: ({ read, reads, change, history }) =>
      feeds(read, change, history) ||
      ['bind', 'update', 'fill', 'previous', 'discard'].includes(read.site.usage ?? '') ||
      // `save = debounce(this.save)` keeps the function that the base called.
      (isFunction(read.step.value) && reads.some((other) => feeds(other, change, history))),
  },
  {
    name: 'state-moves-on',
    level: 'ordinary',
    when: 'Code reads a value and then changes it in the usual course of its work.',
    program: `class A { at = 0; constructor() { log(this.at); this.at = 8; } } new A();`,
    applies: (stale) => !replacesDefault(stale),
  },
  {
    name: 'same-outcome',
    level: 'observation',
    when: 'A test goes the same way with either value, or guards against the early call.',
    program: `class A { size = 1; isBig = this.size > 9; } class B extends A { size = 2; } new B();`,
    applies: (stale) => {
      const { read, change, history } = stale;
      const isGuarded =
        read.site.usage === 'condition' &&
        isGuard(read, read.site, { site: change.site, store: change }, history);
      // An empty list in place of an empty list matters only to whoever kept the first.
      const isKept = read.site.usage === 'store' || read.site.usage === 'argument';
      return testsTheSame(stale) || isGuarded || (!!change.step.alike && !isKept);
    },
  },
  {
    name: 'redone',
    level: 'observation',
    when: 'What was built from the old value is built again.',
    program: `class A { size = 1; area = this.size * 2; } class B extends A { size = 2; area = this.size * 2; } new B();`,
    applies: isRedone,
  },
  {
    name: 'subclass-replaces',
    level: 'warning',
    when: "The base's value is used, and a subclass then replaces it.",
    program: `class A { size = 1; area = this.size * 2; } class B extends A { size = 2; } new B();`,
    applies: ({ read, change, history }) =>
      isDefinition(change) || isInBaseOf(read, change, history),
  },
  {
    name: 'constructor-replaces',
    level: 'warning',
    when: "A field's default is used, and the constructor then replaces it.",
    program: `class A { url = 'a'; users = this.url + '/users'; constructor(url) { this.url = url; } } new A('b');`,
    applies: () => true,
  },
];

function explain({ read, change, history }: StaleRead): Explanation {
  const { member, value, site: index } = change.step;
  const field = code(member);
  const lane = runningLane(change, history);
  const owner = code(laneName(history, lane));
  const old = read.step.value ?? change.step.replaced ?? 'undefined';
  const another =
    old === value || (isEmptyCollection(value) && change.step.alike) ? 'another' : code(value);
  return {
    message:
      change.site.callable && isFunction(old)
        ? `The base's ${field} is used, because the one in ${owner} is not set yet.`
        : `${field} is read as ${code(old)}, and ${owner} then replaces it with ${another}.`,
    ...explainLateValue({
      history,
      read,
      member,
      later: { index, site: change.site, lane, store: change },
    }),
    include: includeAround(read, history),
    related: [
      {
        label: `${field} is replaced here, later`,
        at: locationOf(history.trace, index),
        step: change.ref,
      },
    ],
    labels: {
      main: `${field} is read here, as ${code(old)}`,
      other: 'Its real value comes later',
      underline: 'gets a value that is replaced later',
    },
  };
}

/** What `Object.assign(this, options)` stores is noticed afterwards, without the value that it replaced. */
function differs({ step }: Store, earlier: Store | undefined): boolean {
  return (
    step.replaced !== undefined ||
    (step.op === 'write' && !!step.untraced && !step.accessor && !!earlier)
  );
}

function* staleReadsOf(events: MemberEvent[], history: History): Iterable<StaleRead> {
  let earlier: Store | undefined;
  let reads: Read[] = [];
  for (const event of events) {
    if (isRead(event) && (event.step.state === 'set' || event.step.state === 'inherited'))
      reads.push(event);
    if (!isStore(event)) continue;
    // A declaration that wipes or hides the value is a finding of its own.
    const changes = differs(event, earlier) && !event.step.undefined && !event.step.shadows;
    if (changes) for (const read of reads) yield { history, read, earlier, change: event, reads };
    if (changes || !earlier || event.step.undefined) [earlier, reads] = [event, []];
  }
}

const rule = forEachObject(function* (history) {
  for (const events of history.members.values()) {
    for (const stale of staleReadsOf(events, history)) {
      const verdict = judge(cases, stale);
      if (!verdict) continue;
      const { read, change } = stale;
      yield {
        ...verdict,
        ...atRead(read, history),
        otherStep: change.ref,
        explain: () => explain(stale),
      };
    }
  }
});

export const staleRead: Kind = {
  entry: {
    title: 'Read of a value that is then replaced',
    severity: 'warning',
    meaning:
      "Construction uses a member's default, and a subclass or the constructor then replaces it with a different value. What was built from the default is out of date.",
    pointsAt: 'the read',
    example: `class Page {
  size = 10;
  rows = new Array(this.size); // 10, never 50
}
class LongPage extends Page {
  size = 50;
}
new LongPage();`,
    fixes: [
      "Make the member a getter in both classes, or pass the value to the base's constructor.",
      'If the constructor assigns it, build what depends on it in the constructor, after the assignment.',
      'Compute what depends on it when that is first used.',
    ],
  },
  rule,
  cases,
};
