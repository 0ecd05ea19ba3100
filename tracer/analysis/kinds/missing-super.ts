import type { Trace } from '../../trace/format.ts';
import { type History, type Span } from '../history.ts';
import { includeFor, locationOf } from '../lookup.ts';
import { storesOf } from '../members.ts';
import { advise, type Case, type Explanation, forEachObject, judge, type Kind } from '../rule.ts';
import { code, codeList, describeError, laneName } from '../wording.ts';

/** A constructor that ended without having run its base. */
interface Skip {
  history: History;
  constructor: Span;
  isClass: boolean;
  /** The index into the chain of the nearest base that does anything. */
  base: number;
  /** What the bases would have set, and the object lacks. */
  lacks: string[];
}

function ranBase(constructor: Span, { index }: History): boolean {
  const waiting = [...constructor.children];
  for (let span; (span = waiting.pop());) {
    if (span.ref.construction !== index) continue;
    if (span.site.kind === 'constructor' || (span.site.kind === 'super' && !span.exit?.threw))
      return true;
    if (span.site.kind !== 'super') for (const child of span.children) waiting.push(child);
  }
  return false;
}

/** The members that the skipped constructors set, and that the object does not have. */
function lackedMembers(base: number, history: History): string[] {
  const { trace, chain, construction } = history;
  if (construction.lacks) return construction.lacks;
  // Version 1 does not say, but has the assignments of a base that is traced.
  const names = (trace.sites[chain[base]!.site ?? -1]?.members ?? []).flatMap((index) => {
    const { kind, name, within, bare } = trace.sites[index]!;
    return name && within === undefined && (kind === 'write' || (kind === 'field' && !bare))
      ? [name]
      : [];
  });
  const has = (name: string): boolean =>
    storesOf(history, name).length > 0 || chain.some(({ defaults }) => defaults?.includes(name));
  return [...new Set(names)].filter((name) => !has(name));
}

/** Whether the file of a base tests the member or fills it in, as in `this.handlers ||= {}`. */
const isExpectedMissing = (
  { sites }: Trace,
  classSite: number | undefined,
  name: string,
): boolean =>
  !!sites[classSite ?? -1]?.members?.some((at) => sites[at]!.name === name && sites[at]!.guarded);

const defersBase = ({ constructor, history }: Skip): boolean =>
  !!history.trace.sites[constructor.site.owner!]!.defersBase;

const failedWithoutBase = ({ constructor, history }: Skip): boolean =>
  history.trace.faults.some(({ site }) => site === constructor.step.site);

const cases: Case<Skip>[] = [
  {
    name: 'class',
    level: 'error',
    when: 'A derived class ends its constructor without `super()`, which throws.',
    program: `class A {} class B extends A { constructor() {} } new B();`,
    applies: ({ isClass }) => isClass,
  },
  {
    name: 'nothing-lost',
    level: 'ordinary',
    when: 'A constructor function skips its base, but the object has all that the base would have set.',
    program: `function A() { this.a = 1; } function B() { this.a = 2; } B.prototype = Object.create(A.prototype); new B();`,
    applies: ({ lacks }) => lacks.length === 0,
  },
  {
    name: 'base-copes',
    level: 'observation',
    when: "The base's methods fill in what is missing when they need it.",
    program: `function A() { this.all = []; } A.prototype.add = function (x) { (this.all ||= []).push(x); }; function B() { this.b = 1; } B.prototype = Object.create(A.prototype); new B();`,
    applies: ({ lacks, base, history: { trace, chain } }) =>
      lacks.every((name) =>
        chain.slice(0, base + 1).some(({ site }) => isExpectedMissing(trace, site, name)),
      ),
  },
  {
    name: 'base-too-late',
    level: 'warning',
    when: 'The base is to run on first use, and a `TypeError` came before it had.',
    program: `function A() { this.all = []; } function B() { this.b = 1; } B.prototype = Object.create(A.prototype); B.prototype.open = function () { A.call(this); }; const b = new B(); Reflect.get(b, 'all').push(1);`,
    applies: failedWithoutBase,
  },
  {
    name: 'base-runs-later',
    level: 'observation',
    when: 'A method runs the base, as on first use.',
    program: `function A() { this.all = []; } function B() { this.b = 1; } B.prototype = Object.create(A.prototype); B.prototype.open = function () { A.call(this); }; new B().open();`,
    applies: defersBase,
  },
  {
    name: 'function',
    level: 'warning',
    when: 'A constructor function skips its base, and the object lacks what that would have set.',
    program: `function A() { this.a = 1; } function B() { this.b = 1; } B.prototype = Object.create(A.prototype); new B();`,
    applies: () => true,
  },
];

const labelsFor = (own: string): Explanation['labels'] => ({
  main: `${own} never calls its base’s constructor`,
  other: 'It ends here',
  idleBase: 'never runs',
  underline: 'ends without running its base',
});

function explainFunction(skip: Skip): Explanation {
  const { constructor, base: lane, lacks, history } = skip;
  const lacked = codeList(lacks.slice(0, 3));
  const { trace, chain } = history;
  const { name: base, site } = chain[lane]!;
  const own = code(laneName(history, constructor.step.lane!));
  const isClass = site !== undefined && !trace.sites[site]!.es5;
  const call = `start ${own} with ${code(`${base}.call(this, …)`)}`;
  const asClass = `make ${own} a class that extends ${code(base)} and calls ${code('super(…)')}`;
  return {
    message: `${own} inherits from ${code(base)} but ${defersBase(skip) ? 'puts off' : 'never runs'} its constructor.`,
    why: `Linking prototypes shares the methods only. ${defersBase(skip) ? `Only some methods call ${code(base)}, and the others can be used first.` : `This constructor does not call ${code(base)}.`}`,
    consequence: failedWithoutBase(skip)
      ? `A ${code('TypeError')} came while the object still lacked ${lacked}.`
      : `The object lacks ${lacked} when its construction ends.`,
    // A function cannot call a class, and a base that is not traced may be one.
    ...advise(
      site !== undefined && !isClass ? call : asClass,
      site === undefined && `if ${code(base)} is a function, ${call}`,
    ),
    include: includeFor(trace, chain, lane),
    related:
      site === undefined
        ? []
        : [{ label: 'This constructor never runs', at: locationOf(trace, site) }],
    labels: labelsFor(own),
  };
}

function explainClass({ constructor, history }: Skip): Explanation {
  const { error } = history.construction;
  const own = code(laneName(history, constructor.step.lane!));
  return {
    message: `${own}'s constructor ends without having called ${code('super()')}.`,
    why: `In a derived class the base makes the object, so without ${code('super()')} there is none to return.`,
    ...advise(
      `call ${code('super(…)')} on every path through the constructor, before any ${code('return')}`,
    ),
    consequence: `This throws ${error?.name === 'ReferenceError' ? describeError(error) : `a ${code('ReferenceError')}`}.`,
    throws: 'ReferenceError',
    related: [],
    labels: labelsFor(own),
  };
}

function skipOf(constructor: Span, history: History): Skip | undefined {
  const {
    exit,
    site,
    step: { lane },
  } = constructor;
  const owner = history.trace.sites[site.owner ?? -1];
  const gaveNoObject = exit && !exit.threw && exit.value === undefined && lane !== undefined;
  if (!owner || !(owner.derived || owner.es5) || !gaveNoObject || ranBase(constructor, history))
    return undefined;
  if (!owner.es5) return { history, constructor, isClass: true, base: lane - 1, lacks: [] };
  const base = history.chain.findLastIndex((link, index) => index < lane && !link.empty);
  if (
    base < 0 ||
    history.chain[base]!.builtin ||
    history.constructors.some(({ step }) => step.lane === base)
  )
    return undefined;
  return { history, constructor, isClass: false, base, lacks: lackedMembers(base, history) };
}

const rule = forEachObject(function* (history) {
  for (const constructor of history.constructors) {
    const skip = skipOf(constructor, history);
    const verdict = skip && judge(cases, skip);
    if (!verdict) continue;
    yield {
      ...verdict,
      site: constructor.step.site,
      className: history.className,
      history,
      event: { ...constructor, span: constructor },
      explain: () => (skip.isClass ? explainClass : explainFunction)(skip),
    };
  }
});

export const missingSuper: Kind = {
  entry: {
    title: 'Base constructor never run',
    severity: 'error',
    meaning:
      'A derived constructor ends without having run its base. A class then throws. A constructor function carries on, which is a warning if the object lacks something that the base would have set.',
    pointsAt: 'the constructor',
    example: `class Shape {}
class Circle extends Shape {
  constructor(radius: number) {
    if (radius > 0) super(); // ReferenceError otherwise
  }
}
new Circle(0);`,
    fixes: [
      'Call `super(…)` on every path.',
      'In a constructor function, start with `Base.call(this, …)`. If the base is a class, make the function a class too.',
    ],
  },
  rule,
  cases,
};
