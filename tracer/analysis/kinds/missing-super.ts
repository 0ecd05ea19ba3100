import { type Frame, type History, isStore } from '../history.ts';
import { includeFor, locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { isInside } from '../spans.ts';
import { code, describeError, laneName } from '../wording.ts';

function ranBase(constructor: Frame, { index }: History): boolean {
  const waiting = [...constructor.children];
  for (let frame; (frame = waiting.pop());) {
    if (frame.ref.construction !== index) continue;
    if (frame.site.kind === 'constructor' || (frame.site.kind === 'super' && !frame.exit?.threw))
      return true;
    if (frame.site.kind !== 'super') for (const child of frame.children) waiting.push(child);
  }
  return false;
}

/** The members that a constructor function sets, and that the object does not have. */
function lacking(
  lane: number,
  { trace, chain, members }: History,
): { all: string[]; missing: string[] } {
  const sites = trace.sites[chain[lane]!.site!]!.members ?? [];
  const all = [...new Set(sites.flatMap((index) => trace.sites[index]!.name ?? []))];
  const has = (name: string): boolean =>
    members.get(name)?.some(isStore) || chain.some(({ defaults }) => defaults?.includes(name));
  return { all, missing: all.filter((name) => !has(name)) };
}

/** The lane of a base that an old-style constructor skipped, if skipping it loses anything. */
function skippedBase(constructor: Frame, history: History): number | undefined {
  const own = constructor.step.lane ?? 0;
  const lane = history.chain.findLastIndex((link, index) => index < own && !link.empty);
  const base = history.chain[lane];
  if (!base || base.builtin || history.constructors.some(({ step }) => step.lane === lane))
    return undefined;
  // Any call that was given the object could have run a base that is not instrumented.
  if (base.site === undefined)
    return history.escapes.some((escape) => isInside(escape, constructor)) ? undefined : lane;
  const { all, missing } = lacking(lane, history);
  return all.length > 0 && missing.length === 0 ? undefined : lane;
}

function explainOldStyle(constructor: Frame, lane: number, history: History): Explanation {
  const { trace, chain } = history;
  const base = laneName(history, lane);
  const own = code(laneName(history, constructor.step.lane!));
  const { site } = chain[lane]!;
  const missing = site === undefined ? [] : lacking(lane, history).missing.slice(0, 3);
  const effect =
    missing.length > 0
      ? `the object never gets ${missing.map(code).join(', ')}`
      : 'its set-up never happens';
  return {
    message: `${own} inherits from ${code(base)} but never runs its constructor.`,
    why: `Linking prototypes shares the methods only. Nothing calls ${code(base)}, so ${effect}.`,
    fix: `Start ${own} with ${code(`${base}.call(this, …)`)}.`,
    include: includeFor(trace, chain, lane),
    related:
      site === undefined
        ? []
        : [{ label: 'This constructor never runs', at: locationOf(trace, site) }],
  };
}

function explainClass(constructor: Frame, history: History): Explanation {
  const { error } = history.construction;
  const own = code(laneName(history, constructor.step.lane!));
  return {
    message: `${own}'s constructor ends without having called ${code('super()')}.`,
    why: `In a derived class the base makes the object, so without ${code('super()')} there is none to return.`,
    fix: `Call ${code('super(…)')} on every path through the constructor, before any ${code('return')}.`,
    consequence: `This throws ${error?.name === 'ReferenceError' ? describeError(error) : `a ${code('ReferenceError')}`}.`,
    related: [],
  };
}

export const missingSuper = forEachObject(function* (history) {
  for (const constructor of history.constructors) {
    const { exit, site, step } = constructor;
    const owner = site.owner === undefined ? undefined : history.trace.sites[site.owner];
    const gaveNoObject = exit && !exit.threw && exit.value === undefined && step.lane !== undefined;
    if (!owner || !(owner.derived || owner.es5) || !gaveNoObject || ranBase(constructor, history))
      continue;
    const lane = owner.es5 ? skippedBase(constructor, history) : undefined;
    if (owner.es5 && lane === undefined) continue;
    yield {
      kind: 'missing-super',
      severity: owner.es5 ? 'warning' : 'error',
      site: step.site,
      className: history.className,
      history,
      moment: { ...constructor, frame: constructor },
      explain: () =>
        lane === undefined
          ? explainClass(constructor, history)
          : explainOldStyle(constructor, lane, history),
    };
  }
});
