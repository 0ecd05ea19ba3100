/** The getter of `accessor unit = 'km'` is there from the start, but throws until the field has run. */
import { findLast } from '../builtins.ts';
import type { Key } from '../hash.ts';
import { ownDescriptor } from '../inspect/peek.ts';
import { type Link, membersOf } from '../inspect/classes.ts';
import type { LiveSite } from '../sites.ts';
import { lastStep } from './log.ts';
import type { ActiveConstruction } from './state.ts';

/** The `detail` of a read that comes too early for such a field. */
export const UNINSTALLED = { __proto__: null };

/** For a key under which the object has an accessor. */
export function lacksStorage(read: LiveSite, subject: ActiveConstruction, key: Key): boolean {
  const { info, isStatic } = subject;
  const holdsIt = ({ prototype }: Link): unknown => prototype && ownDescriptor(prototype, key);
  const owner = read.isPrivate
    ? read.owner
    : info.chain[isStatic ? 0 : findLast(info.chain, holdsIt)]?.site;
  const fields = membersOf(owner);
  const field =
    fields[
      findLast(
        fields,
        (site) => site.key === key && site.facts.accessor && !!site.facts.static === isStatic,
      )
    ];
  return !!field && !lastStep(subject, key, ({ site }) => site === field);
}
