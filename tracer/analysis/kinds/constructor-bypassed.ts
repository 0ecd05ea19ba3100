import { isBypassed, lateMatch, type LateRead, lateReads } from '../late-uses.ts';
import { locationOf } from '../lookup.ts';
import { advise, type Case, type Explanation, judge, type Kind, type Rule } from '../rule.ts';
import { code, codeList } from '../wording.ts';

/** The class that sets the member. */
function ownerOf({ trace, skipped, site }: LateRead): number | undefined {
  return (trace.sites[skipped ?? -1] ?? site).owner;
}

const isMixin = (late: LateRead): boolean =>
  !late.trace.classes[late.use.class]!.chain.some(({ site }) => site === ownerOf(late));

const cases: Case<LateRead>[] = [
  {
    name: 'copes',
    level: 'ordinary',
    when: 'The code only tests, copies or prints the member.',
    program: `class A { tags = []; count() { console.log(this.tags); } } Object.create(A.prototype).count();`,
    applies: ({ effect }) => effect === 'none',
  },
  {
    name: 'methods-copied',
    level: 'error',
    when: "A class's methods run on an object of another class, as with a mixin that copies them.",
    program: `class A { tags = []; tag(x) { this.tags.push(x); } } class B {} B.prototype.tag = A.prototype.tag; new B().tag(1);`,
    applies: isMixin,
  },
  {
    name: 'private-missing',
    level: 'error',
    when: 'A `#private` member is used on an object that was not made with `new`.',
    program: `class A { #n = 0; next() { return this.#n++; } } Object.create(A.prototype).next();`,
    applies: ({ isMissingPrivate }) => isMissingPrivate,
  },
  {
    name: 'initializer-missing',
    level: 'error',
    when: 'A member that every construction sets is used on an object that was not made with `new`.',
    program: `class A { tags = []; tag(x) { this.tags.push(x); } } Object.create(A.prototype).tag(1);`,
    applies: () => true,
  },
];

function explain(late: LateRead): Explanation {
  const { trace, use, skipped, className, isMissingPrivate } = late;
  const field = code(use.member);
  const owner = trace.sites[ownerOf(late) ?? -1]?.name ?? className;
  const names = new Set(use.lacks?.flatMap((index) => trace.sites[index]!.name ?? []));
  const others = [...names].filter((name) => name !== use.member).slice(0, 3);
  const alsoLacks = others.length > 0 ? ` It also lacks ${codeList(others)}.` : '';
  const setter = skipped ?? use.declarations[0];
  const onFirstUse =
    !isMissingPrivate && `create ${field} on first use (${code(`this.${use.member} ??= …`)})`;
  // A constructor function whose own constructor ran has only skipped its base.
  const { chain } = trace.classes[use.class]!;
  const skipsBase = trace.constructions[use.construction ?? -1]?.lacks?.includes(use.member);
  return {
    message: `${field} is missing, because ${code(owner)}'s constructor never ran for this object.`,
    ...(isMixin(late)
      ? {
          why: `This method of ${code(owner)} runs on a ${code(className)}, which does not extend it. Copying methods brings no initializers along.${alsoLacks}`,
          ...advise(
            `make the mixin a function that returns a subclass (${code('(Base) => class extends Base { … }')}), so that its initializers run`,
            onFirstUse,
          ),
        }
      : skipsBase
        ? {
            why: `${code(chain.at(-1)!.name)} inherits from ${code(owner)} without calling it.${alsoLacks}`,
            ...advise(`have ${code(className)} run ${code(owner)}'s constructor`, onFirstUse),
          }
        : {
            why: `The object has ${code(className)}'s prototype, but ${isMissingPrivate ? 'is a Proxy or ' : ''}was not made with ${code('new')}. ${code('Object.create')}, ${code('Object.setPrototypeOf')}, a deep clone and an ORM's hydration all skip initializers.${alsoLacks}`,
            ...advise(
              `make the object with ${code('new')} and copy the data into it: ${code(`Object.assign(new ${className}(), data)`)}`,
              onFirstUse || `make ${field} an ordinary member, which is copied with the rest`,
            ),
          }),
    related:
      setter === undefined
        ? []
        : [{ label: 'This never ran for the object', at: locationOf(trace, setter) }],
    labels: {
      main: `${field} is used here, but was never set`,
      other: 'This never ran',
      idleBase: 'never runs',
      underline: 'its constructor never ran',
    },
  };
}

const rule: Rule = function* (replay) {
  for (const late of lateReads(replay).filter(isBypassed)) {
    const verdict = judge(cases, late);
    if (verdict) yield lateMatch(late, verdict, explain);
  }
};

export const constructorBypassed: Kind = {
  entry: {
    title: 'Object made without its constructor',
    severity: 'error',
    meaning:
      'A member is used on an object for which the constructor that sets it never ran. `Object.create`, hydration by an ORM, a deep clone, a prototype set on parsed JSON and mixins that copy methods all leave initializers and `#private` members behind.',
    pointsAt: 'the use',
    example: `class Recipe {
  tags: string[] = [];
  tag(name: string) {
    this.tags.push(name); // TypeError
  }
}
Object.setPrototypeOf(JSON.parse('{}'), Recipe.prototype).tag('soup');`,
    fixes: [
      'Make the object with `new`, and copy the data into it.',
      'Create the member on first use, with `??=`.',
      'Write a mixin as a function that returns a subclass.',
    ],
  },
  rule,
  cases,
};
