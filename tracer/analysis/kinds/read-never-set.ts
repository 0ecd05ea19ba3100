import { locationOf } from '../lookup.ts';
import { forEachObject } from '../rule.ts';
import { includeAround } from '../spans.ts';
import { unsetReads } from '../unset-reads.ts';
import { capitalized, code, describePhase, laneName } from '../wording.ts';
import { consequenceOfRead, routeToRead } from './read-before-init.ts';

export const readNeverSet = forEachObject(function* (history) {
  for (const verdict of unsetReads(history)) {
    if (verdict.is !== 'never-set') continue;
    const { read, declaration } = verdict;
    const field = code(read.step.member);
    const isLeftToSubclass =
      declaration.site.ambient && declaration.lane < history.chain.length - 1;
    yield {
      kind: 'read-never-set',
      site: read.step.site,
      field: read.step.member,
      className: history.className,
      history,
      moment: read,
      explain: () => ({
        message: `${field} is read during construction, but nothing in the construction sets it.`,
        why: `${capitalized(describePhase(read, history))} ${routeToRead(read, history)}. ${code(laneName(history, declaration.lane))} declares it without a value, and whatever is assigned after construction comes too late.`,
        fix: isLeftToSubclass
          ? `Have ${code(history.className)} supply ${field} through a getter or a constructor argument.`
          : `Take ${field} as a constructor argument, or read it only after construction, in a getter or a method. If it may be missing, declare it optional.`,
        consequence: consequenceOfRead(read, history),
        include: includeAround(read, history),
        related: [
          { label: `${field} is declared here`, at: locationOf(history.trace, declaration.index) },
        ],
      }),
    };
  }
});
