import {
  type Definition,
  type Frame,
  type History,
  isDefinition,
  isStore,
  type MemberEvent,
  type Store,
} from '../history.ts';
import { includeFor, locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import {
  constructorOf,
  framesAround,
  includeAround,
  isCall,
  isInBaseOf,
  phaseOf,
} from '../spans.ts';
import {
  capitalized,
  chainTo,
  code,
  describePhase,
  entryCall,
  frameLabel,
  laneName,
} from '../wording.ts';

/** Follows a write's inputs up through the calls to the constructor's arguments. */
function dependsOnArguments(store: Store, history: History): boolean {
  const constructor = constructorOf(store, history);
  const given = constructor?.step.given ?? 0;
  if (store.site.kind === 'parameter-property') {
    return (given & (1 << (constructor?.site.parameters?.indexOf(store.step.member) ?? 0))) !== 0;
  }
  let mask = store.site.dependsOn ?? 0;
  for (const frame of framesAround(store)) {
    if (!isCall(frame))
      return (
        frame.site.kind !== 'field' &&
        frame.ref.construction === history.index &&
        (mask & given) !== 0
      );
    const isClosure =
      frame.site.kind === 'function' && frame.site.owner !== undefined && !frame.cause;
    if (mask !== 0 && !isClosure) mask = frame.cause?.site.dependsOn ?? 0;
  }
  return false;
}

/** The call into the declaring class's own code through which the base made the write. */
function overrideOf(store: Store, definition: Definition, history: History): Frame | undefined {
  const frames = framesAround(store);
  return frames
    .slice(0, frames.indexOf(phaseOf(store, history)!))
    .findLast(
      ({ ref, step }) =>
        ref.construction === history.index && (step.lane ?? -1) >= definition.step.lane,
    );
}

/** An initializer is there to replace the base's default; anything else that it wipes was meant to stay. */
function wipesMoreThanDefault(
  store: Store | undefined,
  definition: Definition,
  history: History,
): boolean {
  const { replacedArgument, replacedUntraced } = definition.step;
  if (definition.site.bare) return store !== undefined || !definition.site.static;
  if (!store) return replacedArgument === true;
  if (store.site.kind === 'field') return false;
  if (!isInBaseOf(store, definition, history) || overrideOf(store, definition, history))
    return true;
  if (replacedUntraced) return replacedArgument === true;
  const couldPassItOn =
    store.site.dependsOn !== undefined ||
    (store.frame !== undefined && isCall(store.frame) && store.site.name === undefined);
  return dependsOnArguments(store, history) || (replacedArgument === true && couldPassItOn);
}

function earlierStore(events: MemberEvent[], at: number): Store | undefined {
  const store = events.slice(0, at).findLast(isStore);
  const isTraced = store && !(store.step.op === 'write' && store.step.untraced);
  // A traced store that untraced code has overwritten is not the one that was lost.
  return isTraced && (events[at] as Definition).step.replacedUntraced ? undefined : store;
}

function fixFor(store: Store | undefined, definition: Definition, history: History): string {
  const { member } = definition.step;
  const { bare, typed } = definition.site;
  const field = code(member);
  const isTypeScript =
    typed || /\.[cm]?tsx?$/.test(history.trace.files[definition.site.file]!.path);
  const declared = isTypeScript
    ? `Write ${code(`declare ${member}: …`)}, which gives it a type and emits no code`
    : `Remove the declaration of ${field}`;
  if (bare) return `${declared}.`;
  if (store && !isInBaseOf(store, definition, history)) {
    const writer = phaseOf(store, history)?.site.name;
    return `Move the declaration of ${field} above ${writer ? code(writer) : 'the code that writes it'}.`;
  }
  const override = store && overrideOf(store, definition, history);
  if (override?.site.name) {
    return `Call ${code(`${override.site.name}()`)} only after the fields exist, not from the base's constructor. Or ${declared.charAt(0).toLowerCase()}${declared.slice(1)}, and let the write set it.`;
  }
  return `${declared}, and apply the default in the constructor (${code(`this.${member} ??= …`)}) or pass it to ${code('super()')}.`;
}

function explain(store: Store | undefined, definition: Definition, history: History): Explanation {
  const { member, replaced, value, lane } = definition.step;
  const field = code(member);
  const owner = code(laneName(history, lane));
  const call = store && entryCall(store, history);
  const writer = store ? describePhase(store, history) : 'code that is not traced';
  const stored = `${capitalized(writer)} stored it${call?.site.name ? ` through ${code(frameLabel(history.trace, call))}` : ''}`;
  const order =
    !store || isInBaseOf(store, definition, history)
      ? `${owner}'s fields are set only after ${code('super()')} returns`
      : `the declaration comes further down, so it runs afterwards`;
  const bareNote = definition.site.bare
    ? ` A declaration without an initializer still runs, and sets ${code('undefined')}.`
    : '';
  return {
    message: `The declaration of ${field} wipes the value ${code(replaced!)} that was stored earlier, leaving ${replaced === value ? 'another' : code(value)}.`,
    why: `${stored}, but ${order}.${bareNote}`,
    fix: fixFor(store, definition, history),
    chain: chainTo(store ?? definition, history),
    include: store
      ? includeAround(store, history)
      : includeFor(history.trace, history.chain, lane - 1),
    related: store
      ? [
          {
            label: `${code(replaced!)} is stored here, earlier`,
            at: locationOf(history.trace, store.step.site),
            step: store.ref,
          },
        ]
      : [],
  };
}

export const writeClobbered = forEachObject(function* (history) {
  for (const events of history.members.values()) {
    for (const [at, definition] of events.entries()) {
      if (!isDefinition(definition) || definition.site.kind !== 'field') continue;
      const { replaced, before, shadows } = definition.step;
      // If the member is written again before anything reads it, nothing is lost.
      if (
        replaced === undefined ||
        before === 'inherited' ||
        shadows ||
        events[at + 1]?.step.op === 'write'
      )
        continue;
      const store = earlierStore(events, at);
      if (!wipesMoreThanDefault(store, definition, history)) continue;
      yield {
        kind: 'write-clobbered',
        site: definition.step.site,
        field: definition.step.member,
        className: history.className,
        history,
        moment: definition,
        otherStep: store?.ref,
        explain: () => explain(store, definition, history),
      };
    }
  }
});
