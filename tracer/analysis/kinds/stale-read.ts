import {
  type Definition,
  type History,
  isDefinition,
  isRead,
  isStore,
  type MemberEvent,
  type Read,
} from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { includeAround, isInBaseOf, isInside, isLibrary, runningLane } from '../spans.ts';
import { capitalized, code, describePhase, laneName } from '../wording.ts';
import { routeToRead } from './read-before-init.ts';

const isFunction = (preview: string | undefined): boolean =>
  /^(function|class)\b/.test(preview ?? '');

/** The reads of the value that the definition at `at` replaces. */
function staleReads(events: MemberEvent[], at: number, history: History): Read[] {
  const definition = events[at] as Definition;
  let start = at;
  while (start > 0 && isRead(events[start - 1]!)) start--;
  const earlier = events[start - 1];
  const wasSetToUndefined =
    earlier && isStore(earlier) && earlier.step.undefined && !earlier.site.bare;
  const changes =
    definition.step.replaced !== undefined || (wasSetToUndefined && !definition.step.undefined);
  if (!changes || definition.site.bare || definition.step.shadows) return [];

  const reads = events.slice(start, at) as Read[];
  const buildsOnIt = (read: Read): boolean =>
    definition.frame?.site === definition.site && isInside(read, definition.frame);
  // `save = debounce(this.save)` keeps the function that the base called.
  if (isFunction(definition.step.replaced) && reads.some(buildsOnIt)) return [];
  const isFromBase = !earlier || isInBaseOf(earlier, definition, history);
  return reads.filter((read) => {
    const { usage } = read.site;
    const hadValue = read.step.value !== undefined || earlier !== undefined;
    const onlyChecks =
      usage === 'bind' ||
      (isFunction(read.step.value) && (usage === 'test' || usage === 'condition'));
    if (!hadValue || onlyChecks || buildsOnIt(read)) return false;
    return isInBaseOf(read, definition, history) || (isFromBase && !isFunction(read.step.value));
  });
}

function explain(read: Read, definition: Definition, history: History): Explanation {
  const { member, value } = definition.step;
  const field = code(member);
  const owner = code(laneName(history, definition.step.lane));
  const base = code(laneName(history, runningLane(read, history)));
  const old = read.step.value ?? definition.step.replaced ?? 'undefined';
  const isHook = definition.site.callable && isFunction(old);
  const inBase = isInBaseOf(read, definition, history);
  const start = `${capitalized(describePhase(read, history))} ${routeToRead(read, history)}`;
  return {
    message: isHook
      ? `The base's ${field} is used, because the one in ${owner} is not set yet.`
      : `${field} is read as ${code(old)}, and ${owner} then replaces it with ${old === value ? 'another' : code(value)}.`,
    why: inBase
      ? `${start} before ${owner}'s initializers have run, so it sees the base's value.`
      : `${start} before the declaration further down has replaced the base's value.`,
    fix: !inBase
      ? `Move the declaration of ${field} above the code that reads it.`
      : isHook
        ? `Make ${field} a method in both classes: an overriding method is in place before any constructor runs.`
        : isLibrary(history, runningLane(read, history))
          ? `Give ${base} the value through its own options, or redo what depends on it in ${owner}'s constructor, after ${code('super()')}.`
          : `Pass the value to ${base}'s constructor as an argument, or make ${field} a getter in both classes. Or put off what depends on it until it is used.`,
    include: includeAround(read, history),
    related: [
      {
        label: `${field} is replaced here, later`,
        at: locationOf(history.trace, definition.step.site),
        step: definition.ref,
      },
    ],
  };
}

export const staleRead = forEachObject(function* (history) {
  for (const events of history.members.values()) {
    for (const [at, definition] of events.entries()) {
      if (!isDefinition(definition)) continue;
      for (const read of staleReads(events, at, history)) {
        yield {
          kind: 'stale-read',
          site: read.step.site,
          field: read.step.member,
          className: history.className,
          history,
          moment: read,
          otherStep: definition.ref,
          explain: () => explain(read, definition, history),
        };
      }
    }
  }
});
