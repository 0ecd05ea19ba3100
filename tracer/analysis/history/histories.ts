/** What a trace says about one name: its histories, the most telling first, each with its answer. */
import { ENVIRONMENT, type FollowedName, parseFollowedName } from '../../trace/followed-name.ts';
import type { History, Trace } from '../../trace/format.ts';
import { appendTo } from '../../trace/lists.ts';
import { isOutOfReach } from '../lookup.ts';
import { type Answer, answerOf } from './answer.ts';
import { type PlacedEvent, placeEvent } from './event.ts';
import { foldHistories, isChange } from './fold.ts';
import { recordedHistories } from './recorded.ts';

export interface AnsweredHistory extends Omit<History, 'events'> {
  /** Such as `Tags.cache`. */
  subject: string;
  events: PlacedEvent[];
  answer: Answer;
  /** How many objects of the same class have a history, this one or another. */
  among: number;
  /** The project's own code takes part. */
  isOwn: boolean;
}

export interface Inquiry {
  name: string;
  member: string;
  /** The run followed the name. Otherwise the trace has only constructions and early uses. */
  isWhole: boolean;
  histories: AnsweredHistory[];
}

function subjectOf(
  { kind, owners: [owner] }: History,
  { member, owner: asked }: FollowedName,
): string {
  const name =
    kind === 'prototype' ? `${owner}.prototype` : kind === 'object' ? (asked ?? owner) : owner;
  return name === undefined ? member : `${name}.${member}`;
}

/** The sites that give the member a value on an object of these classes, or on any object. */
function settersFor(trace: Trace, { kind, owners }: History, candidates: number[]): number[] {
  const rankOf = (index: number): number => {
    const owner = trace.sites[trace.sites[index]!.owner ?? -1]?.name;
    if (owner !== undefined) return owners.includes(owner) ? 1 : 0;
    // A package's `node.name = …` is hardly about this object.
    return isOutOfReach(trace, index) && kind !== 'variable' ? 0 : 2;
  };
  return candidates.filter(rankOf).sort((a, b) => rankOf(a) - rankOf(b));
}

/** What a minority went through comes before what most did. Subjects stay together. */
function mostTellingFirst(histories: AnsweredHistory[]): AnsweredHistory[] {
  const weightOf = ({ kind, isOwn, answer }: AnsweredHistory): number =>
    (kind === 'unknown' ? 0 : 100) +
    (isOwn ? 50 : 0) +
    (kind === 'object' ? 0 : 20) +
    answer.gravity;
  const isUsual = ({ count, among }: AnsweredHistory): number => Number(count > among / 2);
  const bySubject = new Map<string, AnsweredHistory[]>();
  for (const history of histories.toSorted((a, b) => weightOf(b) - weightOf(a)))
    appendTo(bySubject, `${history.kind} ${history.subject}`, history);
  return [...bySubject.values()].flatMap((list) => {
    const among = list.reduce((sum, { count }) => sum + count, 0);
    return list
      .map((history) => ({ ...history, among }))
      .sort((a, b) => isUsual(a) - isUsual(b) || weightOf(b) - weightOf(a) || a.count - b.count);
  });
}

export function inquire(trace: Trace, name: string): Inquiry {
  const asked = parseFollowedName(name);
  const { followed } = trace;
  const kept = followed && parseFollowedName(followed.name);
  const isSame = kept?.member === asked.member && kept.owner === asked.owner;
  const isWhole = isSame || (kept?.member === asked.member && kept.owner === undefined);
  const all = isWhole ? followed!.histories : recordedHistories(trace, asked);
  const isAsked = ({ owners, kind }: History): boolean =>
    isSame ||
    asked.owner === undefined ||
    owners.includes(asked.owner) ||
    (kind === 'environment' && asked.owner === ENVIRONMENT);
  const histories = foldHistories(trace, all.filter(isAsked));
  const ran = histories.flatMap(({ events }) =>
    events.filter((event) => isChange(event) && !event.empty).flatMap(({ site }) => site ?? []),
  );
  const candidates = isWhole ? [...new Set([...ran, ...followed!.unreached])] : [];

  const answered = histories.map((history): AnsweredHistory => {
    const subject = subjectOf(history, asked);
    const events = history.events.map((event) => placeEvent(trace, event));
    const setters = settersFor(trace, history, candidates);
    const answer = answerOf({ trace, subject, history, events, setters, isWhole });
    const isOwn = events.some((event) => event.isOwn);
    return { ...history, subject, events, answer, among: history.count, isOwn };
  });
  return { name, member: asked.member, isWhole, histories: mostTellingFirst(answered) };
}
