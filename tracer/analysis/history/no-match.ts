/** What to say when a name has no history. */
import leven from 'leven';
import { ENVIRONMENT, parseFollowedName } from '../../trace/followed-name.ts';
import type { Trace } from '../../trace/format.ts';
import { locationOf } from '../lookup.ts';
import { capitalized, code } from '../wording.ts';
import { placeWords, siteWords } from './event.ts';
import type { Inquiry } from './histories.ts';

const MOST_NAMES = 3;
/** What follows a dot or is given a value, which leaves out most words of comments. */
const NAME_IN_CODE =
  /(?<=\.)#?[\p{ID_Start}$_][\p{ID_Continue}$]*|#?[\p{ID_Start}$_][\p{ID_Continue}$]*(?=[!?]?\s*[=:;(])/gu;

function nearest(word: string, known: Iterable<string>): string[] {
  const limit = Math.max(1, Math.floor(word.length / 3));
  const distanceOf = (name: string): number =>
    Math.abs(name.length - word.length) > limit + 1
      ? Infinity
      : leven(word.toLowerCase(), name.toLowerCase().replace(/^[#_]/, ''));
  return (
    [...new Set(known)]
      .map((name) => ({ name, distance: distanceOf(name) }))
      // Two letters that have changed places count twice.
      .filter(
        ({ name, distance }) =>
          name !== word &&
          (distance <= limit ||
            (distance === 2 && [...name].sort().join() === [...word].sort().join())),
      )
      .sort((a, b) => a.distance - b.distance)
      .map(({ name }) => name)
  );
}

/** `sources` are the texts of traced files that the trace does not hold. */
export function nearestNames(
  trace: Trace,
  { name, isWhole }: Inquiry,
  sources: string[] = [],
): string[] {
  const { member, owner } = parseFollowedName(name);
  const texts = [...trace.files.map(({ text }) => text), ...sources];
  const members = nearest(
    member,
    texts.flatMap((text) => text.match(NAME_IN_CODE) ?? []),
  );
  const classes = [...trace.classes, ...(trace.loaded ?? [])].map((each) => each.name);
  const others = isWhole ? trace.followed!.otherOwners : [];
  const isKnown = owner === undefined || owner === ENVIRONMENT || classes.includes(owner);
  const owners =
    owner === undefined
      ? []
      : [...(isKnown ? [] : nearest(owner, [...others, ...classes])), ...others];
  const withOwners = owners.map((each) => `${each}.${member}`);
  const withMembers = members.map((each) => (owner === undefined ? each : `${owner}.${each}`));
  return [
    ...new Set(isKnown ? [...withMembers, ...withOwners] : [...withOwners, ...withMembers]),
  ].slice(0, MOST_NAMES);
}

export function noMatchSentences(trace: Trace, inquiry: Inquiry, names: string[]): string[] {
  const { name, isWhole } = inquiry;
  const { owner } = parseFollowedName(name);
  const isOwners = (site: number): boolean =>
    owner === undefined || trace.sites[trace.sites[site]!.owner ?? -1]?.name === owner;
  const setter = isWhole ? trace.followed!.unreached.find(isOwners) : undefined;
  const start = isWhole
    ? `Nothing read or wrote ${code(name)} in this run.`
    : `This trace has no event of ${code(name)}.`;
  if (setter !== undefined)
    return [
      start,
      `${capitalized(siteWords(trace, setter))} would set it${placeWords(locationOf(trace, setter))}, but the run never got that far.`,
    ];
  return names.length > 0 ? [start, `Did you mean ${names.map(code).join(' or ')}?`] : [start];
}
