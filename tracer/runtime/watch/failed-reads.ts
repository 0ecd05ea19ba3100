/** Finds the member that held nothing, once a read has failed or is about to. */
import { findLast, forEach, isObject, some } from '../builtins.ts';
import { Found, isUnset, peek, peekPrivate, takePeeked } from '../inspect/peek.ts';
import { isProxy } from '../inspect/proxies.ts';
import type { PrivateReader } from '../protocol.ts';
import type { LiveSite } from '../sites.ts';
import { classesOf, noticeLateUse } from './late-uses.ts';
import { lookIntoSuspect, noticeFailure } from './variables.ts';

/**
 * `threw`: an exception has come. `fails`: the last value was nothing, and is dereferenced.
 * `spoiled`: it was undefined, and goes on. `ahead`: the reads are still to be made.
 */
export type Moment = 'threw' | 'fails' | 'spoiled' | 'ahead';

/** The members that a statement has passed to calls while they held nothing, last first. */
export interface Passed {
  site: LiveSite;
  root: unknown;
  reader: PrivateReader | undefined;
  earlier: Passed | undefined;
  /** `explained` at the time. */
  explainedBefore: number;
}

/** How many exceptions have been put down to a member. */
let explained = 0;

const throwsOnNothing = (usage: unknown): boolean =>
  usage === 'dereference' || usage === 'call' || usage === 'bind';

/** Whether nothing in this member would be the cause of an exception. */
function wouldThrow({ next, facts }: LiveSite, moment: Moment): boolean {
  if (moment === 'spoiled') return false;
  return (
    (moment === 'fails' && next.length === 0) || (!facts.indirect && throwsOnNothing(facts.usage))
  );
}

/** Whether undefined in this member would go into text or arithmetic. */
function wouldSpoil({ next, facts }: LiveSite, moment: Moment): boolean {
  if (next.length > 0) return false;
  const computes = !facts.indirect && (facts.usage === 'text' || facts.usage === 'arithmetic');
  return moment === 'spoiled' || (moment === 'ahead' && computes);
}

/** `this.getDb().query()` */
function wouldThrowOnResult({ facts: { usage, result } }: LiveSite, moment: Moment): boolean {
  const isAtOnce = moment === 'fails' || (moment !== 'spoiled' && !result?.indirect);
  return usage === 'call' && isAtOnce && throwsOnNothing(result?.usage);
}

/** For `this.db.query()`, where the getter or method `db` only returns a member. */
function lookBehind(site: LiveSite, object: object, found: Found, moment: Moment): void {
  const isGetter = found === Found.Accessor;
  const fails = isGetter
    ? wouldThrow(site, moment)
    : found === Found.Inherited && wouldThrowOnResult(site, moment);
  if (!fails && !(isGetter && wouldSpoil(site, moment))) return;
  const classes = classesOf(object, site);
  const isIt = (each: [string, number]): boolean => each[0] === site.key;
  const owner = classes[findLast(classes, ({ hints }) => some(hints.returns ?? [], isIt))];
  const returns = owner?.hints.returns;
  if (!returns) return;
  const read = owner.table.at(returns[findLast(returns, isIt)]![1]);
  const reader = read.isPrivate ? (read.cache as PrivateReader | undefined) : undefined;
  // If the object lacks the private member, the getter itself has thrown, and said so.
  if (!reader || peekPrivate(object, read.key!, 'field', reader) !== Found.Absent)
    lookInto(read, object, reader, fails ? 'fails' : 'spoiled', site);
}

/** Follows a path of reads to the member that holds nothing, if any. `user` took its value from a getter or a method. */
export function lookInto(
  site: LiveSite,
  object: unknown,
  reader: PrivateReader | undefined,
  moment: Moment,
  user?: LiveSite,
): void {
  const { key, next, hints, isPrivate } = site;
  const canFollow = site.kind === 'read' && hints.key === undefined && (!isPrivate || reader);
  if (!canFollow || !isObject(object) || isProxy(object)) return;
  // A site without a key only lists the properties of a pattern.
  if (typeof key !== 'string')
    return forEach(next, (read) => lookInto(read, object, reader, moment));

  const found = isPrivate
    ? peekPrivate(object, key, hints.private, reader!)
    : peek(object, key, false);
  const value = takePeeked();
  const lacksPrivate = isPrivate && found === Found.Absent && moment !== 'spoiled';
  const throws = lacksPrivate || wouldThrow(site, moment);
  if (value === null ? throws : isUnset(found) && (throws || wouldSpoil(site, moment))) {
    if (throws) explained++;
    const held = value === null ? 'null' : found === Found.Absent ? 'absent' : 'undefined';
    return noticeLateUse(site, object, key, held, throws, user);
  }
  if (!user) lookBehind(site, object, found, moment);
  forEach(next, (read) => lookInto(read, value, reader, moment));
}

/** An exception has come while the read at `site`, and those around it, were under way. */
export function lookIntoPending(
  site: LiveSite,
  root: unknown,
  outerRoot: unknown,
  self?: unknown,
  reader?: PrivateReader,
): void {
  const { outer, onThis } = site.hints;
  lookInto(site, onThis ? self : root, reader, 'threw');
  if (outer === undefined) return;
  const around = site.table.at(outer);
  lookIntoPending(around, outerRoot, around.hints.onThis ? outerRoot : undefined, self, reader);
}

export function addPassed(
  site: LiveSite,
  root: unknown,
  reader: PrivateReader | undefined,
  earlier: Passed | undefined,
): Passed {
  return { site, root, reader, earlier, explainedBefore: explained };
}

/** The statement has thrown. In `log(this.tag, this.db.name)` that is put down to `db` alone. */
export function lookIntoPassed(last: Passed | undefined): void {
  lookIntoSuspect();
  if (last?.explainedBefore !== explained) return;
  for (let each: Passed | undefined = last; each; each = each.earlier) {
    // A variable's `root` is its value.
    if (each.site.kind === 'class-use') noticeFailure(each.site, each.root);
    else lookInto(each.site, each.root, each.reader, 'fails');
  }
}
