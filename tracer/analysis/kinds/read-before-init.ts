import { explainLateValue } from '../advice.ts';
import { feedsItself, isFilled, isGuard, isOldValue } from '../evidence/expected.ts';
import { type Promised, promiseOf } from '../evidence/promise.ts';
import { consequenceOf, type Evidence, tableCases } from '../evidence/table.ts';
import { type History, isDefinition, isStore, type Scan, type Store } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { isBare, isMissingPrivate, type Later } from '../members.ts';
import {
  atRead,
  type Case,
  type Explanation,
  forEachObject,
  judge,
  type Kind,
  type Match,
} from '../rule.ts';
import { includeAround, isInBaseOf, runningLane } from '../spans.ts';
import { isOpaque, type UnsetRead, unsetReads } from '../unset-reads.ts';
import { code, codeList } from '../wording.ts';

type EarlyRead = Evidence & { later: Later };

const hasFailed = ({ fate }: EarlyRead): boolean => fate === 'threw' || fate === 'refused';

function promiseFor({ read, source, history, product }: UnsetRead, later: Later): Promised {
  const promise = promiseOf(later, read, history);
  // `wire() { this.repo = connect(this.db); this.db = open(); }`
  const isNext =
    !!product && later.store?.span === source.span && later.site.dependsOn === undefined;
  return promise === 'none' && isNext && !later.site.mayDefault ? 'assigned' : promise;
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
    name: 'null-placeholder',
    level: 'ordinary',
    when: 'The member holds `null` for now, and the code copes with that.',
    program: `class A { constructor() { this.last = null; log(this.last); this.last = 1; } } new A();`,
    applies: (early) => !!early.read.step.null && !hasFailed(early),
  },
  {
    name: 'filled',
    level: 'ordinary',
    when: 'It is tested and filled on the spot, or its first value is built from it.',
    program: `class A { constructor() { this.list ??= []; this.head = { next: this.head }; } } new A();`,
    applies: (early) =>
      !hasFailed(early) && !early.isComputed && (isFilled(early) || feedsItself(early)),
  },
  {
    name: 'old-value',
    level: 'observation',
    when: 'A method looks at the value that it is about to replace, and there is none yet.',
    program: `class A { constructor() { this.go(1); } go(to) { this.from = this.at; this.at = to; } } new A();`,
    applies: (early) => !hasFailed(early) && isOldValue(early),
  },
  {
    name: 'guard',
    level: 'observation',
    when: 'The test is there for the time before the assignment.',
    program: `class A { constructor() { this.draw(); this.live = true; } draw() { if (!this.live) return; } } new A();`,
    applies: isGuard,
  },
  ...tableCases({
    threw: `class A { size = this.list.length; list = []; } new A();`,
    'check-failed': `class A { constructor() { if (!this.port) throw new Error(); } } class B extends A { port = 80; } new B();`,
    remains: `class A { cells = this.columns * 2; columns = 4; } new A();`,
    'handed-on': `class A { constructor(name) { log(this.name); this.name = name; } } new A('a');`,
    'part-handed-on': `class A { constructor() { log(this.start); this.start = new Date(); } } new A();`,
    'other-branch': `class A { constructor(verbose) { if (this.verbose) log(); this.verbose = verbose; } } new A(true);`,
    'not-promised': `class A { constructor() { this.next(); this.open(); } next() { if (this.token) log(); } open() { this.token = {}; } } new A();`,
    'made-good': `class A { copy = this.size; size = 1; constructor() { this.copy = this.size; } } new A();`,
    'no-effect': `class A { text = this.unread ?? 0; unread = 0; } new A();`,
  }),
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
    consequence: 'The keys are not read again before construction ends.',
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
    const early = later && { ...unset, later, promise: promiseFor(unset, later) };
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
