/** The ways to have a member set before the code that reads it, for the kinds that share them. */
import type { Site } from '../trace/format.ts';
import { valueOfLiteral } from '../trace/operand.ts';
import type { History, SiteEvent } from './history.ts';
import { locationOf } from './lookup.ts';
import { declarationsOf, isAbove, isInValueOf, type Later } from './members.ts';
import { reorder } from './reorder.ts';
import { type Advice, advise, type Explanation } from './rule.ts';
import { isLaneOutOfReach, phaseOf, runningLane } from './spans.ts';
import { code, codeList, describePhase, entryCall, laneName, routeToRead } from './wording.ts';

type Reasoning = Pick<Explanation, 'why' | 'fix' | 'remedies'>;

/** A read, and what gives the member its value only afterwards. */
export interface LateValue {
  history: History;
  read: SiteEvent;
  member: string;
  later: Later;
}

/** An arrow function keeps its `this` when it is passed around, and a method does not. */
function asMethod({ read, member, later }: LateValue, where: string): string {
  if (later.site.usesThis && read.site.usage !== 'call' && read.site.usage !== 'optional')
    return `pass ${code(`(...args) => this.${member}(...args)`)} in place of ${code(`this.${member}`)}, which looks it up when it is called`;
  const keepThis = later.site.usesThis
    ? `. Where it is passed as a callback, pass ${code(`this.${member}.bind(this)`)}`
    : '';
  return `make ${code(member)} a method${where}: methods are there before any constructor runs${keepThis}`;
}

/** A getter is there from the start. It fits a field that needs no other and that nothing assigns. */
function asGetter({
  history,
  read,
  member,
  later,
}: LateValue): (Advice & { isConstant: boolean }) | undefined {
  const declarations = declarationsOf(history, member);
  const isAssigned = declarations.some(
    ({ site }) => site.kind === 'write' || site.kind === 'parameter-property',
  );
  const { site, store } = later;
  if (site.kind !== 'field' || isAssigned || site.needs?.length || site.decorators || site.accessor)
    return undefined;
  if (/^[#[]/.test(member) || read.site.usage === 'exists' || read.site.usage === 'update')
    return undefined;
  const others = declarations.filter(
    (other) => other.site.kind === 'field' && other.site !== site && !other.site.ambient,
  );
  if (others.some(({ lane }) => isLaneOutOfReach(history, lane))) return undefined;
  const where = others.length > 0 ? ' in each class that declares it' : '';
  const remedy = { type: 'getter', field: locationOf(history.trace, later.index) } as const;
  const isConstant = store ? !store.step.type && !store.step.null : !!valueOfLiteral(site.literal);
  return {
    remedy,
    isConstant,
    text: isConstant
      ? `if ${code(member)} never changes, make it a getter${where}: ${code(`get ${member}() { return ${site.literal ?? '…'}; }`)}`
      : `make ${code(member)} a getter${where} that returns the value, if nothing changes it, or else one that creates it on first use (${code(`return (this._${member} ??= …)`)}), with no field that would reset ${code(`_${member}`)}`,
  };
}

function fromBase(late: LateValue): Reasoning {
  const { history, read, member, later } = late;
  const baseLane = runningLane(read, history);
  const [owner, base] = [code(laneName(history, later.lane)), code(laneName(history, baseLane))];
  const verb = read.step.op === 'scan' ? "goes through the object's keys" : undefined;
  const why = `${routeToRead(read, history, verb)} while ${owner} is still inside ${code('super()')}. A subclass sets its own members only after that returns.`;
  const call = entryCall(read, history)?.site;
  const hook = call?.name && call.kind === 'method' ? code(`${call.name}()`) : undefined;
  const isOwnBase = !isLaneOutOfReach(history, baseLane);
  const postpone =
    isOwnBase && hook
      ? `call ${hook} once the object is complete, at the end of ${owner}'s constructor or from a factory, and not from ${base}`
      : isOwnBase
        ? `move this work out of ${base}'s construction, into a method that is called once the object is complete`
        : `do ${hook ? `the work of ${hook}` : 'what needs it'} in ${owner}'s constructor, after ${code('super()')}`;
  if (verb || read.site.usage === 'exists') return { why, ...advise(postpone) };
  if (later.site.callable && !member.startsWith('#')) {
    const isInBoth = declarationsOf(history, member).some(
      ({ site }) => site.kind === 'field' && site !== later.site && !site.bare,
    );
    return { why, ...advise(asMethod(late, isInBoth ? ' in both classes' : ''), postpone) };
  }
  const getter = asGetter(late);
  const isValue = later.site.kind !== 'class';
  const pass =
    isOwnBase &&
    isValue &&
    `pass the value to ${base}'s constructor as an argument, and have it set ${code(member)} first`;
  const canPass = !member.startsWith('#') && pass;
  if (getter?.isConstant) return { why, ...advise(getter, canPass, postpone) };
  // What the subclass's constructor is given can be passed on as it is.
  return {
    why,
    ...(later.site.kind === 'field' ? advise(postpone, getter) : advise(canPass, postpone)),
  };
}

/**
 * The fields below `top` that a field needs, directly or through others.
 * Undefined if it needs `top` itself or something that the constructor sets, so that no move helps.
 */
export function fieldsNeeded(field: Site, top: Site, history: History): string[] | undefined {
  const needed = new Map<Site, string>();
  const waiting = [field];
  for (let site; (site = waiting.pop());) {
    for (const name of site.needs ?? []) {
      const sites = declarationsOf(history, name, field.owner).map(
        (declaration) => declaration.site,
      );
      const own = sites.filter(({ owner }) => owner === field.owner);
      if (own.includes(top) || own.some(({ kind }) => kind === 'parameter-property'))
        return undefined;
      const below = own.find((other) => other.kind === 'field' && isAbove(top, other));
      if (!below || below === field || needed.has(below)) continue;
      needed.set(below, name);
      waiting.push(below);
    }
  }
  return [...needed].sort(([a], [b]) => (isAbove(a, b) ? -1 : 1)).map(([, name]) => name);
}

/** Undefined if no order of the fields works. */
export function moveUp({ index, site }: Later, top: Site, history: History): Advice | undefined {
  const needed = fieldsNeeded(site, top, history);
  if (!needed) return undefined;
  const companions = needed.length > 0 ? `, together with ${codeList(needed)}, which it needs` : '';
  return {
    text: `move the declaration of ${code(site.name ?? 'the field')} above ${top.name ? code(top.name) : 'the code that uses it'}${companions}`,
    remedy: { type: 'move-up', declaration: locationOf(history.trace, index) },
  };
}

function fromSameClass({ history, read, member, later }: LateValue): Reasoning {
  const { trace } = history;
  const field = code(member);
  const phase = phaseOf(read, history);
  const route = routeToRead(
    read,
    history,
    read.step.op === 'scan' ? "goes through the object's keys" : undefined,
  );
  const reader = phase?.site.name ? code(phase.site.name) : 'the field';
  const lazily = `make ${reader} a getter, so that it is worked out when it is used`;
  const putOff = `put off the read until ${field} is set, with a getter or a function that is called later`;
  if (phase?.site === later.site)
    return { why: `${route} before it has produced the value.`, ...advise(putOff) };
  if (isInValueOf(read, later, trace))
    return {
      why: `${route} while the value for ${field} is still being worked out.`,
      ...advise(putOff, `give ${field} a first value`),
    };
  if (phase && later.site.kind === 'field') {
    return {
      why: `${route}. ${later.site.static ? 'Static members' : 'Fields'} are set from top to bottom, and ${field} comes further down.`,
      ...advise(moveUp(later, phase.site, history) ?? lazily),
    };
  }
  // `label = this.size + 'px'; ready = this.measure();`, where `measure` sets `size`.
  const setter = phaseOf(later.store ?? later, history);
  if (phase && setter?.site.kind === 'field' && setter !== phase) {
    const initializer = { index: setter.step.site, site: setter.site, lane: later.lane };
    return {
      why: `${route}. What sets it is ${describePhase({ span: setter }, history)}, which comes further down.`,
      // The edit for moving a field follows what it declares, and this one declares another member.
      ...advise(moveUp(initializer, phase.site, history)?.text ?? lazily),
    };
  }
  if (phase?.site.kind === 'field' && !phase.site.static && setter !== phase) {
    const intoConstructor: Advice = {
      text: `assign ${reader} in the constructor's body, after ${field} is set`,
      remedy: {
        type: 'move-into-constructor',
        field: locationOf(trace, phase.step.site),
        needs: locationOf(trace, later.index),
      },
    };
    const order =
      later.site.kind === 'parameter-property'
        ? 'With these compiler settings, field initializers run before parameter properties are assigned.'
        : `Field initializers run before the constructor's body, which is what sets ${field}.`;
    return { why: `${route}. ${order}`, ...advise(intoConstructor, lazily) };
  }
  return {
    why: `${route}, and only afterwards is it assigned.`,
    ...advise(reorder(read, member, later, history)),
  };
}

export function explainLateValue(late: LateValue): Reasoning {
  return late.later.lane > runningLane(late.read, late.history)
    ? fromBase(late)
    : fromSameClass(late);
}
