import type { Trace } from '../../trace/format.ts';
import { type FaultSighting, sightings } from '../faults.ts';
import { ImportGraph } from '../import-cycle.ts';
import type { Explanation, Rule } from '../rule.ts';
import { exceptionAfter, framesAround } from '../spans.ts';
import { code, describeError } from '../wording.ts';

function throws({ fault, site, moment }: FaultSighting, trace: Trace): boolean {
  if (fault.found === 'uninitialized' || site.usage === 'extends') return true;
  if (site.usage !== 'dereference' && site.usage !== 'call') return false;
  return !moment || exceptionAfter(trace, moment) !== undefined;
}

function cause(
  { site, ownerName, moment }: FaultSighting,
  trace: Trace,
  cycle: string[] | undefined,
): Pick<Explanation, 'why' | 'fix'> {
  const used = code(site.name ?? 'the class');
  const later =
    site.usage === 'extends'
      ? ''
      : ` Or put off the use with a getter or a function that is called later.`;
  if (cycle) {
    const [user, definer] = [code(cycle[0]!), code(cycle[1]!)];
    return {
      why: `The imports form a cycle: ${cycle.map(code).join(' → ')}. Loading reached ${definer} first, so ${user} runs before ${definer} has got as far as ${used}.`,
      fix: `Break the cycle: move what ${code(cycle.at(-2)!)} needs from ${user} into a third module, or ${used} into a module that does not lead back to ${user}.${later}`,
    };
  }
  if (site.from !== undefined) {
    return {
      why: `${code(site.from)} has not provided ${used} at this point: it is still loading, as in an import cycle, or it does not export that name.`,
      fix: `Check that ${code(site.from)} exports ${used}, and that nothing it imports leads back to this file.${later}`,
    };
  }
  const statics =
    moment &&
    framesAround(moment).findLast((frame) => frame.site.static && frame.site.kind === 'field');
  const trigger =
    statics && statics.site !== moment.frame?.site
      ? ` This code runs so early because of the static ${code(statics.site.name ?? 'initializer')}.`
      : '';
  return {
    why: `A class exists only once its definition has run, and that of ${used} has not run yet.${trigger}`,
    fix: needsUser(site.name, ownerName, trace.files[site.file]!.text)
      ? `The two classes need each other, so no order works. Put off the use of ${used} with a getter or a function that is called later.`
      : `Move the definition of ${used} above ${ownerName && ownerName !== site.name ? code(ownerName) : 'this use'}.${later}`,
  };
}

/** The missing class never ran, so only its text can tell whether it mentions the class that uses it. */
function needsUser(missing: string | undefined, user: string | undefined, text: string): boolean {
  const start = missing && user ? text.indexOf(`class ${missing} `) : -1;
  if (start < 0) return false;
  const [definition] = text.slice(start).split(/\n(?=\S)/);
  return definition!.split(/[^\w$]+/).includes(user!);
}

export const classBeforeInit: Rule = function* (replay) {
  const { trace } = replay;
  let graph: ImportGraph | undefined;
  for (const sighting of sightings(replay, 'class-use')) {
    const { fault, site, moment, history, ownerName } = sighting;
    const cycle =
      site.from === undefined
        ? undefined
        : (graph ??= new ImportGraph(trace)).cycle(trace.files[site.file]!.path, site.from);
    const fails = throws(sighting, trace);
    // An import that is merely undefined is a mistake only if a cycle made it so and nothing checks for that.
    if (!fails && !(cycle && site.usage === undefined)) continue;
    const error = moment && exceptionAfter(trace, moment)?.error;
    const expected = code(fault.found === 'uninitialized' ? 'ReferenceError' : 'TypeError');
    const use =
      site.usage === 'extends'
        ? `${code(ownerName ?? 'A class')} extends ${code(site.name ?? 'a class')}, which`
        : code(site.name ?? 'A class') + ' is used here, but';
    yield {
      kind: 'class-before-init',
      site: fault.site,
      className: ownerName ?? site.name ?? '(anonymous)',
      history,
      moment,
      fault,
      explain: () => ({
        message: `${use} is not defined yet.`,
        ...cause(sighting, trace, cycle),
        consequence: fails
          ? `This throws ${error ? describeError(error) : `a ${expected}`}.`
          : undefined,
        related: [],
      }),
    };
  }
};
