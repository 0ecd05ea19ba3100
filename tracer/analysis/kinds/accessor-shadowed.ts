import { type Definition, type History, isDefinition } from '../history.ts';
import { includeFor, locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { declarationsOf } from '../spans.ts';
import { code, laneName } from '../wording.ts';

function explain({ step, site }: Definition, history: History): Explanation {
  const { trace, chain } = history;
  const { member, accessorLane } = step;
  const field = code(member);
  const holder =
    accessorLane === undefined
      ? 'the object'
      : `${code(laneName(history, accessorLane))}'s prototype`;
  const accessor = declarationsOf(history, member).findLast(
    ({ site: { kind, accessor } }) => kind === 'getter' || kind === 'setter' || accessor,
  );
  const isTypeScript = /\.[cm]?tsx?$/.test(trace.files[site.file]!.path);
  const remove =
    site.kind === 'parameter-property'
      ? 'Make it a plain parameter'
      : isTypeScript
        ? `Write ${code(`declare ${member}: …`)}`
        : 'Remove the declaration';
  const untracedLane = chain.findLastIndex(
    (link, lane) => link.site === undefined && lane <= (accessorLane ?? step.lane),
  );
  return {
    message: `The field ${field} is defined over an accessor, which then never runs.`,
    why: `A field is defined on the object, not assigned to it, so the getter and setter for ${field} on ${holder} are hidden and the value goes past them.`,
    fix: site.bare
      ? `${remove}, so that the accessor stays in charge.`
      : `${remove} and assign the value in the constructor (${code(`this.${member} = …`)}), which goes through the setter. Or override the accessor with another.`,
    include: accessor ? undefined : includeFor(trace, chain, untracedLane),
    related: accessor
      ? [{ label: 'This accessor is hidden', at: locationOf(trace, accessor.index) }]
      : [],
  };
}

export const accessorShadowed = forEachObject(function* (history) {
  // A static field is the usual way to override a static getter.
  if (history.construction.kind === 'static') return;
  for (const events of history.members.values()) {
    for (const definition of events.filter(isDefinition)) {
      if (!definition.step.shadows || definition.step.member === '__proto__') continue;
      yield {
        kind: 'accessor-shadowed',
        site: definition.step.site,
        field: definition.step.member,
        className: history.className,
        history,
        moment: definition,
        explain: () => explain(definition, history),
      };
    }
  }
});
