/** Uses of a finished object's member that held nothing: what `read-before-ready` and `constructor-bypassed` share. */
import type { LateUse, Site, Trace, Use } from '../trace/format.ts';
import { describeEffect, type Effect, effectOfUse } from './effects.ts';
import type { History, Replay } from './history.ts';
import { userClassName } from './lookup.ts';
import type { Explanation, Level, Match } from './rule.ts';
import { callerChain, describeError } from './wording.ts';

export interface LateRead {
  trace: Trace;
  index: number;
  use: LateUse;
  site: Site;
  className: string;
  history: History | undefined;
  effect: Effect;
  /** The declaration as a field that counts. */
  field: Site | undefined;
  /** The site that would have set the member, had its constructor run for this object. */
  skipped: number | undefined;
  isMissingPrivate: boolean;
}

/** What is done with the value: by the read itself, or by the caller of `get db() { return this._db; }`. */
function finalUse({ sites }: Trace, { site, usedAt }: LateUse): Use {
  const user = sites[usedAt ?? site]!;
  const isMethod = usedAt !== undefined && user.result && effectOfUse(user.result) === 'throws';
  return isMethod ? user.result! : user;
}

/** The exception after a use may have had another cause, such as a check that the value was passed to. */
export function throwsOverIt(
  use: Use,
  { threw, error }: Pick<LateUse, 'threw' | 'error'>,
): boolean {
  if (!threw || error?.explicit) return false;
  return error ? error.name === 'TypeError' : effectOfUse(use) === 'throws';
}

function effectOf(trace: Trace, use: LateUse, field: Site | undefined): Effect {
  const site = finalUse(trace, use);
  const { found, declarations } = use;
  const effect = effectOfUse(site);
  if (effect === 'throws' && !site.indirect) return effect;
  if (effect === 'throws' || effect === 'handed-on')
    return throwsOverIt(site, use) ? 'throws' : 'none';
  // With `reset() { this.state = undefined; }`, undefined is one of the member's values.
  const isReset = declarations
    .map((at) => trace.sites[at]!)
    .some(
      ({ kind, literal, unconditional }) =>
        kind === 'write' && literal === 'undefined' && !unconditional,
    );
  // `this.every = options.every` was left out by the caller, and nothing ever sets it.
  const isLeftOut =
    !use.write &&
    declarations.some((at) => trace.sites[at]!.unconditional && trace.sites[at]!.dependsOn);
  // Printing a member shows what it holds, as serializing does.
  const isMeant =
    found === 'null' ||
    field?.optional === true ||
    isReset ||
    isLeftOut ||
    site.callee === 'console' ||
    site.usage === 'key';
  return effect === 'computed' && !isMeant ? effect : 'none';
}

export function lateReads({ trace, histories }: Replay): LateRead[] {
  return (trace.lateUses ?? []).flatMap((use, index) => {
    const site = trace.sites[use.site]!;
    if (site.kind === 'scan') return [];
    const field = use.declarations
      .map((at) => trace.sites[at]!)
      .findLast(({ kind }) => kind === 'field' || kind === 'parameter-property');
    const isMissingPrivate = use.member.startsWith('#') && use.found === 'absent';
    return {
      trace,
      index,
      use,
      site,
      className: userClassName(trace, use.class),
      history: histories[use.construction ?? -1],
      effect: isMissingPrivate && site.usage !== 'exists' ? 'throws' : effectOf(trace, use, field),
      field,
      skipped: use.lacks?.find((at) => trace.sites[at]!.name === use.member),
      isMissingPrivate,
    };
  });
}

/** The member is one of a class, and not of an object. */
export const isStatic = (trace: Trace, { declarations }: LateUse): boolean =>
  declarations.some((at) => trace.sites[at]!.static);

export const isBypassed = ({ skipped, isMissingPrivate }: LateRead): boolean =>
  skipped !== undefined || isMissingPrivate;

export function lateMatch(
  late: LateRead,
  verdict: { case: string; level: Level },
  explain: (late: LateRead) => Explanation,
): Match {
  const { trace, index, use, className, effect } = late;
  const throws = effect === 'throws' ? 'TypeError' : undefined;
  return {
    ...verdict,
    site: use.site,
    field: use.member,
    className,
    record: use,
    explain: () => ({
      consequence:
        throws && use.error?.name === throws
          ? `This throws ${describeError(use.error)}.`
          : describeEffect(
              { effect: effect === 'none' ? 'handed-on' : effect, use: finalUse(trace, use) },
              use.found === 'null' ? 'null' : 'undefined',
            ),
      throws,
      chain: callerChain(trace, use.calls),
      lateUse: index,
      ...explain(late),
    }),
  };
}
