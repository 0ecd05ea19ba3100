import type { Site } from '../../trace/format.ts';
import type { Frame, History, Read } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { exceptionAfter, includeAround, isLibrary, phaseOf, runningLane } from '../spans.ts';
import { isMissingPrivate, unsetReads, type Verdict } from '../unset-reads.ts';
import {
  capitalized,
  code,
  describeError,
  describePhase,
  entryCall,
  frameLabel,
  laneName,
} from '../wording.ts';

type Early = Extract<Verdict, { is: 'early' }>;

interface Setter {
  index: number;
  site: Site;
  lane: number;
}

function setterOf(verdict: Early, history: History): Setter {
  if (!verdict.store) return verdict.declaration;
  const { step, site } = verdict.store;
  return { index: step.site, site, lane: runningLane(verdict.store, history) };
}

export function consequenceOfRead(read: Read, { trace }: History): string | undefined {
  const thrown = exceptionAfter(trace, read);
  if (thrown?.error) return `Right after this read, ${describeError(thrown.error)} is thrown.`;
  const { usage } = read.site;
  const throws =
    usage === 'call' || usage === 'dereference' || usage === 'bind' || isMissingPrivate(read);
  return thrown && throws ? `Using it here throws a ${code('TypeError')}.` : undefined;
}

/** How the construction's own code got to the read, as in "calls `Sub.title()`, which reads it". */
export function routeToRead(read: Read, history: History): string {
  const call = entryCall(read, history);
  const holder = read.ref.construction;
  if (holder !== history.index) {
    const { trace } = history;
    const nested = trace.classes[trace.constructions[holder]!.class]!.name;
    return `constructs a ${code(nested)}, which reads it`;
  }
  if (!call) return 'reads it';
  const reader = read.frame!;
  const describe = (frame: Frame): string => code(frameLabel(history.trace, frame));
  if (!call.site.name) return 'has a callback run at once, which reads it';
  const start = `${call.site.kind === 'getter' || call.site.kind === 'setter' ? 'runs' : 'calls'} ${describe(call)}`;
  if (reader === call) return `${start}, which reads it`;
  return reader.site.name
    ? `${start}, which leads to ${describe(reader)}, which reads it`
    : `${start}, which runs a callback at once that reads it`;
}

/** A getter that makes a new list or object each time would lose what is put into it. */
function withoutField(
  member: string,
  setter: Setter,
  value: string | undefined,
): string | undefined {
  if (setter.site.kind !== 'field' || member.startsWith('[')) return undefined;
  const name = member.replace(/^#/, '');
  if (/^(["\d-]|(true|false|string|number|boolean)$)/.test(value ?? '')) {
    return `replace the field with a getter (${code(`get ${name}() { return …; }`)}) if its value is fixed`;
  }
  return `replace the field with a getter that makes the value on first use (${code(`return (this._${name} ??= …)`)})`;
}

function fromBase(
  { read, store }: Early,
  setter: Setter,
  history: History,
): Pick<Explanation, 'why' | 'fix'> {
  const { member } = read.step;
  const field = code(member);
  const owner = code(laneName(history, setter.lane));
  const baseLane = runningLane(read, history);
  const base = code(laneName(history, baseLane));
  const why = `${capitalized(describePhase(read, history))} ${routeToRead(read, history)} while ${owner} is still inside ${code('super()')}. A subclass sets its own members only after that returns.`;
  if (setter.site.callable && !member.startsWith('#')) {
    return {
      why,
      fix: `Make ${field} a method: methods are on the prototype before any constructor runs.`,
    };
  }
  const call = entryCall(read, history)?.site;
  const hook =
    call?.name && call.kind !== 'function'
      ? code(call.kind === 'method' ? `${call.name}()` : call.name)
      : undefined;
  const getter = withoutField(member, setter, store?.step.value);
  const options = isLibrary(history, baseLane)
    ? [
        getter,
        `do ${hook ? `the work of ${hook}` : 'what needs it'} in ${owner}'s constructor, after ${code('super()')}`,
      ]
    : [
        `pass the value to ${base}'s constructor as an argument`,
        getter,
        hook && `use ${hook} only after construction is over`,
      ];
  return {
    why,
    fix: options
      .filter(Boolean)
      .map((option, index) => `${index ? 'Or ' + option : capitalized(option!)}.`)
      .join(' '),
  };
}

function fromSameClass(
  { read }: Early,
  setter: Setter,
  history: History,
): Pick<Explanation, 'why' | 'fix'> {
  const field = code(read.step.member);
  const phase = phaseOf(read, history)?.site;
  const start = `${capitalized(describePhase(read, history))} ${routeToRead(read, history)}`;
  const reader = phase?.name ? code(phase.name) : 'the code that reads it';
  if (setter.site.kind === 'parameter-property') {
    return {
      why: `${start}. With these compiler settings, field initializers run before parameter properties are assigned.`,
      fix: `Assign ${reader} in the constructor's body, where ${field} is set, or make it a getter.`,
    };
  }
  if (setter.site.kind === 'field') {
    const what = setter.site.static ? 'Static members' : 'Fields';
    if (phase === setter.site) {
      return {
        why: `${start} before it has produced the value.`,
        fix: `Put off the read until ${field} is set, with a getter or a function that is called later.`,
      };
    }
    return {
      why: `${start}. ${what} are set from top to bottom, and ${field} comes further down.`,
      fix: `Move the declaration of ${field} above ${reader}.`,
    };
  }
  if (phase?.kind === 'field' && !phase.static) {
    return {
      why: `${start}. Field initializers run before the constructor's body, which is what sets ${field}.`,
      fix: `Assign ${reader} in the constructor's body, after ${field}, or make it a getter.`,
    };
  }
  return {
    why: `${start}, and only afterwards is it assigned.`,
    fix: `Set ${field} before the code that reads it.`,
  };
}

function explain(verdict: Early, history: History): Explanation {
  const { read, store } = verdict;
  const setter = setterOf(verdict, history);
  const field = code(read.step.member);
  const verb =
    read.site.usage === 'assign' ? 'written' : read.site.usage === 'call' ? 'called' : 'read';
  const message = isMissingPrivate(read)
    ? `${field} is ${verb} before it exists on the object.`
    : read.step.state === 'accessor' || read.step.proxied
      ? `${field} is ${verb} before it is set.`
      : `${field} is ${verb} before it is set, so it is ${code('undefined')}.`;
  const label = !store
    ? `${field} would have been set here`
    : `${field} is set${store.step.undefined ? '' : ` to ${code(store.step.value)}`} here, later`;
  const advise = setter.lane > runningLane(read, history) ? fromBase : fromSameClass;
  return {
    message,
    ...advise(verdict, setter, history),
    consequence: consequenceOfRead(read, history),
    include: includeAround(read, history),
    related: [
      { label, at: locationOf(history.trace, setter.index), ...(store && { step: store.ref }) },
    ],
  };
}

export const readBeforeInit = forEachObject(function* (history) {
  for (const verdict of unsetReads(history)) {
    if (verdict.is !== 'early') continue;
    const { read, store } = verdict;
    yield {
      kind: 'read-before-init',
      site: read.step.site,
      field: read.step.member,
      className: history.className,
      history,
      moment: read,
      otherStep: store?.ref,
      explain: () => explain(verdict, history),
    };
  }
});
