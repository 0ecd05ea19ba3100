import type { Site } from '../../trace/format.ts';
import type { History, Read } from '../history.ts';
import { locationOf } from '../lookup.ts';
import { type Explanation, forEachObject } from '../rule.ts';
import { exceptionAfter, framesAround, includeAround, phaseOf, runningLane } from '../spans.ts';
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
  return thrown && throws ? `This read throws a ${code('TypeError')}.` : undefined;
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
  const label = frameLabel(history.trace, call);
  if (call.site.kind === 'getter') return `runs ${code(label)}, which reads it`;
  const callback =
    framesAround(read)[0]!.site.kind === 'function' && !framesAround(read)[0]!.site.name;
  if (callback && call.site.name)
    return `calls ${code(label)}, which runs a callback at once that reads it`;
  return callback
    ? 'has a callback run at once, which reads it'
    : `calls ${code(label)}, which reads it`;
}

function fromBase(read: Read, setter: Setter, history: History): Pick<Explanation, 'why' | 'fix'> {
  const field = code(read.step.member);
  const owner = code(laneName(history, setter.lane));
  const base = code(laneName(history, runningLane(read, history)));
  const call = entryCall(read, history);
  const method =
    call?.site.name && call.site.kind === 'method' ? code(`${call.site.name}()`) : undefined;
  const why = `${capitalized(describePhase(read, history))} ${routeToRead(read, history)} while ${owner} is still inside ${code('super()')}. A subclass sets its own members only after that returns.`;
  const { callable, kind } = setter.site;
  if (callable)
    return {
      why,
      fix: `Make ${field} a method: methods are on the prototype before any constructor runs.`,
    };
  const isTraced = history.chain[runningLane(read, history)]?.site !== undefined;
  if (!isTraced) {
    const work = method
      ? `let ${method} cope with running before the fields exist, and repeat the work`
      : 'do the work';
    return {
      why,
      fix: `Give ${base} nothing to work on in ${code('super()')}, or ${work} in ${owner}'s constructor after ${code('super()')}.`,
    };
  }
  const getter =
    kind === 'field' && !read.step.member.startsWith('#')
      ? `, or make it a getter (${code(`get ${read.step.member}() { return …; }`)}) if its value is fixed`
      : '';
  const later = method ? ` Or call ${method} only once construction is over.` : '';
  return { why, fix: `Pass ${field} to ${base}'s constructor as an argument${getter}.${later}` };
}

function fromSameClass(
  read: Read,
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
    ...advise(read, setter, history),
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
