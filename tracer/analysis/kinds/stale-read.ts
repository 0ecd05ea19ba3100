import { explainLateValue } from '../advice.ts';
import { effectOfUse } from '../effects.ts';
import { testsForEnd } from '../evidence/expected.ts';
import { type Flow, flowOf } from '../evidence/flow.ts';
import { describeHolder } from '../evidence/holder.ts';
import { ranAgain, survivorOf } from '../evidence/made-good.ts';
import { dependsOnArguments, promiseOf } from '../evidence/promise.ts';
import { goesTheSameWay } from '../evidence/same-branch.ts';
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
import { isDirect, isInValueOf, type Later } from '../members.ts';
import {
  advise,
  atRead,
  type Case,
  type Explanation,
  forEachObject,
  judge,
  type Kind,
} from '../rule.ts';
import { includeAround, isInBaseOf, phaseOf, runningLane } from '../spans.ts';
import { capitalized, code, laneName } from '../wording.ts';

/** A read, and the store that then gave the member another value. */
interface StaleRead extends Flow {
  history: History;
  read: Read;
  /** What stored the value that was read, unless a prototype held it. */
  earlier: Store | undefined;
  change: Store;
  /** All reads of that value. */
  reads: Read[];
}

const laterOf = ({ change, history }: StaleRead): Later => ({
  index: change.step.site,
  site: change.site,
  lane: runningLane(change, history),
  store: change,
});

/** `tags = [...this.tags, 'b']`, `this.speed *= 2`. */
const feeds = (read: Read, change: Store, { trace }: History): boolean =>
  isInValueOf(read, { site: change.site, store: change }, trace) ||
  (!!read.site.feeds && read.span === change.span);

/** `this.ring = this.ring.bind(this)`, `save = debounce(this.save)`. */
const isWrapped = ({ read, reads, change, history }: StaleRead): boolean =>
  read.step.type === 'function' && reads.some((other) => feeds(other, change, history));

/** Other code has the very object or function, and keeps it when the member gets another. */
const isHandedOut = ({ use }: StaleRead): boolean =>
  use.usage === 'store' || use.usage === 'argument';

/** `this.alias = this.run; this.alias = this.alias.bind(this);` */
const isWrappedToo = ({ product, history }: StaleRead): boolean =>
  !!product && survivorOf(product, history) !== product;

/** A constructor replaces a default, as opposed to code that moves the object's state on. */
function replacesDefault({ read, earlier, change, history }: StaleRead): boolean {
  const isFunction = read.step.type === 'function';
  if (isDefinition(change)) {
    const isFromBase = !earlier || isInBaseOf(earlier, change, history);
    return isInBaseOf(read, change, history) || (isFromBase && !isFunction);
  }
  // `null` is a placeholder, and no default.
  if (isFunction || read.step.null) return false;
  if (!isDirect(change) || change.ref.construction !== history.index) return false;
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

function hasNoEffect(stale: StaleRead): boolean {
  const { read, use, earlier, change } = stale;
  const later = laterOf(stale);
  return (
    effectOfUse(use) === 'none' ||
    goesTheSameWay(use, read, later, earlier && { site: earlier.site, store: earlier }) ||
    (use.usage === 'condition' && testsForEnd(use, read.site.owner, later)) ||
    (!!change.step.alike && !isHandedOut(stale))
  );
}

const cases: Case<StaleRead>[] = [
  {
    name: 'builds-on-it',
    level: 'ordinary',
    when: 'The new value is built from the old one, or the read only binds a method.',
    program: `class A { tags = ['a']; } class B extends A { tags = [...this.tags, 'b']; } new B();`,
    applies: (stale) =>
      stale.product === stale.change ||
      feeds(stale.read, stale.change, stale.history) ||
      ['bind', 'update', 'fill'].includes(stale.read.site.usage ?? '') ||
      (isWrapped(stale) && (!isHandedOut(stale) || isWrappedToo(stale))),
  },
  {
    name: 'bound-later',
    level: 'warning',
    when: 'A method is handed out, and the construction then binds or wraps it.',
    program: `class A { constructor() { log(this.ring); this.ring = this.ring.bind(this); } ring() {} } new A();`,
    applies: (stale) => isWrapped(stale) && stale.change.ref.construction === stale.history.index,
  },
  {
    name: 'state-moves-on',
    level: 'ordinary',
    when: 'Code reads a value and then changes it in the usual course of its work.',
    program: `class A { at = 0; constructor() { log(this.at); this.at = 8; } } new A();`,
    applies: (stale) => !replacesDefault(stale),
  },
  {
    name: 'no-effect',
    level: 'observation',
    when: 'Nothing is done with it, or the later value would do the same.',
    program: `class A { size = 1; isBig = this.size > 9; } class B extends A { size = 2; } new B();`,
    applies: hasNoEffect,
  },
  {
    name: 'made-good',
    level: 'observation',
    when: 'The read runs again with the new value, or what it led to is overwritten.',
    program: `class A { size = 1; area = this.size * 2; } class B extends A { size = 2; area = this.size * 2; } new B();`,
    applies: (stale) =>
      ranAgain(stale, stale.change, stale.history) ||
      (!!stale.product && !survivorOf(stale.product, stale.history)),
  },
  {
    name: 'not-promised',
    level: 'observation',
    when: "A subclass's constructor replaces a part that its base has built and used.",
    program: `class A { start = new Date(0); year = this.start.getFullYear(); } class B extends A { constructor() { super(); this.start = new Date(); } } new B();`,
    applies: (stale) =>
      stale.change.step.type === 'instance' &&
      promiseOf(laterOf(stale), stale.read, stale.history) !== 'promised',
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

function describeUse({ product, use, history }: StaleRead): string {
  const survivor = product && survivorOf(product, history);
  if (survivor) return `${capitalized(describeHolder(survivor, history))}.`;
  return use.usage === 'argument' && use.callee
    ? `${code(use.callee)} gets the earlier value, and never the later one.`
    : 'This code does not run again with the later value.';
}

function adviceFor(stale: StaleRead): Pick<Explanation, 'why' | 'fix' | 'remedies'> {
  const { read, history } = stale;
  const { member } = read.step;
  const reasoning = explainLateValue({ history, read, member, later: laterOf(stale) });
  if (!isWrapped(stale)) return reasoning;
  const inPlace = `bind or wrap ${code(member)} before it is handed out, in the code that hands it out`;
  return { why: reasoning.why, ...advise(inPlace) };
}

function explain(stale: StaleRead): Explanation {
  const { read, change, history } = stale;
  const { member, value, site: index } = change.step;
  const field = code(member);
  const owner = code(laneName(history, runningLane(change, history)));
  const old = read.step.value ?? change.step.replaced ?? 'undefined';
  const another = old === value || change.step.alike ? 'another' : code(value);
  return {
    message: isWrapped(stale)
      ? `${field} is handed out as it is, and ${owner} then replaces it with a bound or wrapped one.`
      : change.site.callable && read.step.type === 'function'
        ? `The base's ${field} is used, because the one in ${owner} is not set yet.`
        : `${field} is read as ${code(old)}, and ${owner} then replaces it with ${another}.`,
    ...adviceFor(stale),
    consequence: describeUse(stale),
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
    if (changes)
      for (const read of reads)
        yield { ...flowOf(read, history.trace), history, read, earlier, change: event, reads };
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
