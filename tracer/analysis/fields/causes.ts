/** The fields that make define semantics differ from assign semantics. One field may affect many classes. */
import type { Construction, DefineStep, Site, Trace } from '../../trace/format.ts';
import type { Comparison } from '../compare/comparison.ts';
import type { Occurrence, StepRef } from '../finding.ts';
import { isOutOfReach } from '../lookup.ts';

export type CauseType =
  /** A field hides an accessor, where an assignment would run it. */
  | 'accessor'
  /** A field without an initializer replaces a value, or hides one on a prototype. */
  | 'wipe'
  /** An initializer uses a parameter property, which is now assigned after it. */
  | 'parameter'
  /** A field without an initializer repeats one of a base, which had no value on this path. */
  | 'redeclared'
  /** A field without an initializer adds a key, and code lists the keys. */
  | 'key'
  /** The comparison found a difference that none of the above explains. */
  | 'other';

/** One construction in which a field makes a difference. */
export interface Sighting extends Occurrence {
  type: CauseType;
  /** The field's site. */
  site: number;
  /** The other half: the parameter property, or the code that stores the value. */
  otherSite?: number | undefined;
  /** The value that is lost. */
  value?: string | undefined;
}

interface Touch {
  step: Extract<Construction['steps'][number], { member: string }>;
  ref: StepRef;
  /** The site of the object's own initializer that was running. */
  within: number | undefined;
}

function touchesOf({ constructions, sites }: Trace, object: number): Touch[] {
  const touches: Touch[] = [];
  const spans: number[] = [];
  const collect = (construction: number): void =>
    constructions[construction]!.steps.forEach((step, index) => {
      if (step.op === 'construct') collect(step.construction);
      else if (step.op === 'enter' && construction === object) spans.push(step.site);
      else if (step.op === 'exit' && construction === object) spans.pop();
      else if ('member' in step && step.object === object) {
        const within = spans.find((site) => sites[site]!.kind === 'field');
        touches.push({ step, ref: { construction, step: index }, within });
      }
    });
  collect(object);
  return touches;
}

/** The sites by which a class declares or assigns a member. */
const membersNamed = ({ sites }: Trace, owner: number | undefined, name: string): number[] =>
  (sites[owner ?? -1]?.members ?? []).filter((each) => sites[each]!.name === name);

const parameterNamed = (trace: Trace, field: Site, name: string): number | undefined =>
  membersNamed(trace, field.owner, name).find(
    (each) => trace.sites[each]!.kind === 'parameter-property',
  );

type Difference = Pick<Sighting, 'type' | 'otherSite' | 'value'>;

/** `others` are the steps on the same member, before and after the field. */
function differenceOf(
  trace: Trace,
  step: DefineStep,
  [earlier, later]: [Touch[], Touch[]],
): Difference | undefined {
  const { sites, classes, constructions } = trace;
  const site = sites[step.site]!;
  if (step.shadows) return { type: 'accessor' };
  if (!site.bare) return undefined;
  const next = later[0]?.step;
  const isSetAgain =
    next?.op === 'define'
      ? !sites[next.site]!.bare
      : next?.op === 'write' && sites[next.site]!.unconditional;
  if (isSetAgain) return undefined;
  const store = earlier.findLast(({ step }) => step.op !== 'read');
  if (step.before === 'set' || step.before === 'inherited') {
    return { type: 'wipe', otherSite: store?.step.site, value: step.replaced };
  }
  const bases = classes[constructions[step.object]!.class]!.chain.slice(0, step.lane);
  const inBase = bases
    .flatMap((link) => membersNamed(trace, link.site, step.member))
    .find((each) => !sites[each]!.abstract && sites[each]!.static === site.static);
  return inBase === undefined || site.static
    ? undefined
    : { type: 'redeclared', otherSite: inBase };
}

function* sightingsOn(trace: Trace, construction: number): Generator<Sighting> {
  const touches = touchesOf(trace, construction);
  for (const [index, { step, ref, within }] of touches.entries()) {
    const site = trace.sites[step.site]!;
    const at = { construction, step: ref };
    const parameter =
      within !== undefined && parameterNamed(trace, trace.sites[within]!, step.member);
    if (within !== undefined && typeof parameter === 'number') {
      yield { ...at, type: 'parameter', site: within, otherSite: parameter };
    }
    if (step.op !== 'define' || site.accessor) continue;
    // `size = wide ? this.width : 0` needs it, whichever way this construction went.
    for (const name of site.needs ?? []) {
      const otherSite = parameterNamed(trace, site, name);
      if (otherSite !== undefined) yield { ...at, type: 'parameter', site: step.site, otherSite };
    }
    if (step.member.startsWith('#') || !(site.bare || step.shadows)) continue;
    const onMember = (list: Touch[]): Touch[] =>
      list.filter((other) => other.step.member === step.member);
    const around = [touches.slice(0, index), touches.slice(index + 1)].map(onMember);
    const difference = differenceOf(trace, step, around as [Touch[], Touch[]]);
    if (difference) yield { ...at, site: step.site, ...difference };
  }
}

/** What only a comparison shows. Its second side is the define run. */
function* sightingsFrom(trace: Trace, { classes }: Comparison): Generator<Sighting> {
  for (const { declaration, seenAt, steps } of classes.flatMap((each) => [
    ...each.reads,
    ...each.fields,
  ])) {
    const step = steps[1] && trace.constructions[steps[1].construction]!.steps[steps[1].step];
    if (!step || !('member' in step)) continue;
    const at = { construction: step.object, step: steps[1] };
    if (seenAt) yield { ...at, type: 'key', site: step.site };
    else if (declaration) yield { ...at, type: 'other', site: step.site };
  }
}

/** `comparison` is of the assign run with the define run, whose trace this is. */
export function sightingsIn(trace: Trace, comparison: Comparison): Sighting[] {
  const isOwn = ({ site }: Sighting): boolean => !isOutOfReach(trace, site);
  const seen = trace.constructions.flatMap((_, index) => [...sightingsOn(trace, index)]);
  const all = [...seen, ...sightingsFrom(trace, comparison)].filter(isOwn);
  // Until the known causes are mended, other differences are mostly their effects.
  const known = all.filter(({ type }) => type !== 'other');
  return known.length > 0 ? known : all;
}
