/** Says in two or three sentences what matters most in a history. Each rule tells one kind of story. */
import type { History, Trace } from '../../trace/format.ts';
import { isOutOfReach, locationOf } from '../lookup.ts';
import { capitalized, code } from '../wording.ts';
import { actorOf, type PlacedEvent, placeWords, siteWords } from './event.ts';
import { isChange, isPrimitive } from './fold.ts';

export interface Question {
  trace: Trace;
  subject: string;
  history: History;
  events: PlacedEvent[];
  /** The sites that would give this object's member a value, the likeliest first. */
  setters: number[];
  /** The name was followed for the whole run, so what is not listed did not happen. */
  isWhole: boolean;
}

export interface Answer {
  sentences: string[];
  /** The events that the sentences name, with a few words for a picture. */
  remarks: Map<PlacedEvent, string>;
  /** The site that would have set it. */
  missed?: number | undefined;
  /** How likely it is that this is what the user asks about. */
  gravity: number;
}

const valueOf = ({ value, last }: PlacedEvent, isLast = false): string => {
  const shown = (isLast && last) || value;
  return shown === undefined ? 'a value that could not be seen' : code(shown);
};

const gives = (event: PlacedEvent): boolean => isChange(event) && !event.empty;
const act = ({ trace }: Question, event: PlacedEvent, deed: string, withCaller = false): string =>
  `${actorOf(trace, event, withCaller)} ${deed}${placeWords(event.at)}`;
const sentence = (text: string): string => `${capitalized(text)}.`;

/** Where a change that no hook saw must have happened. */
function between({ events }: Question, change: PlacedEvent): string[] {
  if (change.at) return [];
  const index = events.indexOf(change);
  const [before, after] = [events[index - 1]?.at, events[index + 1]?.at].map(
    (at) => at && `${at.file}:${at.line}`,
  );
  const when =
    before && after
      ? `between ${before} and ${after}`
      : before
        ? `after ${before}`
        : `before ${after}`;
  return [`That happened ${when}; \`--include PACKAGE\` traces a package in full.`];
}

function failedWrite(question: Question): Answer | undefined {
  const { events, subject } = question;
  const write = events.find(({ failed }) => failed);
  if (!write) return undefined;
  const reason = subject.includes('#')
    ? 'The object has no such private member: its constructor has not installed it.'
    : question.history.kind === 'variable'
      ? 'Its declaration had not run yet.'
      : 'The member is read-only, or the object takes no changes.';
  const deed = `could not ${write.op === 'delete' ? 'delete' : 'set'} ${code(subject)}`;
  return {
    sentences: [sentence(act(question, write, deed, true)), reason],
    remarks: new Map([[write, 'Fails']]),
    gravity: 5,
  };
}

function emptyWords({ subject, history }: Question, { empty, value }: PlacedEvent): string {
  if (empty !== 'uninitialized') return `${code(subject)} was ${code(value!)}`;
  return `${code(subject)} ${history.kind === 'variable' ? 'was not initialized' : 'did not exist'}`;
}

/** Nothing gives it a value after the read. */
function neverSet(question: Question, hadValue: boolean): Pick<Answer, 'sentences' | 'missed'> {
  const { trace, setters, isWhole, events } = question;
  if (!isWhole || hadValue) return { sentences: [] };
  const missed = setters.find((site) => !events.some((event) => event.site === site));
  // Of several objects with one history, none gets a last look for a change that no hook saw.
  const nobody = question.history.count > 1 ? 'No traced code' : 'Nothing';
  const wasWritten = events.some((event) => isChange(event) && event.op === 'write');
  const start = `${nobody} ${wasWritten ? 'set it after that' : 'ever set it'}`;
  if (missed === undefined)
    return { sentences: [`${start}, and no code that was loaded assigns it by name.`] };
  const setter = capitalized(siteWords(trace, missed));
  const hasRun = !trace.followed!.unreached.includes(missed);
  const reason = hasRun ? 'but that ran only for other objects' : 'but the run never got that far';
  return {
    sentences: [
      `${start}. ${setter} would have${placeWords(locationOf(trace, missed))}, ${reason}.`,
    ],
    missed,
  };
}

const hidingSentence = (question: Question, field: PlacedEvent): string =>
  sentence(`${act(question, field, 'hides a getter or setter of that name')}, so those do not run`);

function emptyRead(question: Question): Answer | undefined {
  const { events, trace } = question;
  const empties = events.filter(({ op, empty }) => op === 'read' && empty);
  const changeBefore = (event: PlacedEvent): PlacedEvent | undefined =>
    events.slice(0, events.indexOf(event)).findLast(isChange);
  const valueBefore = (event: PlacedEvent): PlacedEvent | undefined =>
    events
      .slice(0, events.indexOf(event))
      .findLast((each) => !each.empty && !each.failed && each.value !== undefined);
  // A value that was lost says more than one that has not come yet, and the project's code more than a package's.
  const read =
    empties.find((each) => each.isOwn && valueBefore(each)) ??
    empties.findLast(({ site }) => !isOutOfReach(trace, site)) ??
    empties.findLast(({ isOwn }) => isOwn) ??
    empties.at(-1);
  if (!read) return undefined;

  const remarks = new Map([[read, `Reads ${read.value ? code(read.value) : 'it too early'}`]]);
  const sentences = [`${emptyWords(question, read)} when ${act(question, read, 'read it', true)}.`];
  const cause = changeBefore(read);
  const lost = valueBefore(read);
  if (cause?.empty && (lost || cause.op === 'write')) {
    const deed =
      cause.op === 'delete'
        ? 'had deleted it'
        : lost
          ? `had overwritten ${valueOf(lost)} with that`
          : 'had stored that';
    sentences.push(sentence(act(question, cause, deed, true)), ...between(question, cause));
    if (lost) remarks.set(cause, `Loses ${valueOf(lost)}`);
  } else if (cause?.hides) {
    sentences.push(hidingSentence(question, cause));
    remarks.set(cause, 'Hides the accessor');
  } else if (read.accessor && cause && gives(cause)) {
    sentences.push(
      `A getter gave that, although ${act(question, cause, `had set it to ${valueOf(cause)}`)}.`,
    );
  }
  const later = events
    .slice(events.indexOf(read))
    .find((each) => gives(each) || (!each.empty && each.value !== undefined));
  const gravity = lost ? 5 : 4;
  if (!later) {
    const never = neverSet(question, lost !== undefined || cause?.hides === true);
    return { ...never, sentences: [...sentences, ...never.sentences], remarks, gravity };
  }
  remarks.set(later, `${later.op === 'read' ? 'Is' : 'Set later to'} ${valueOf(later)}`);
  if (later.op === 'read')
    sentences.push(`It is ${valueOf(later)} by the time that ${act(question, later, 'reads it')}.`);
  else
    sentences.push(
      sentence(act(question, later, `sets it ${lost ? 'again ' : ''}later, to ${valueOf(later)}`)),
      ...between(question, later),
    );
  // `if (!this.list) this.list = []`
  const isFilling =
    later.calls.length > 0 && !later.later && later.calls.at(-1)!.site === read.calls.at(-1)?.site;
  return { sentences, remarks, gravity: isFilling && !lost ? 1 : gravity };
}

function overwrite(question: Question): Answer | undefined {
  const { events, history, subject } = question;
  const last = events[history.lastChange ?? events.findLastIndex(isChange)];
  const earlier = events.slice(0, last ? events.indexOf(last) : 0);
  const isOther = (event: PlacedEvent): boolean => event.site !== last!.site;
  const hasValue = (event: PlacedEvent): boolean =>
    !event.empty && !event.failed && event.value !== undefined;
  const first =
    earlier.findLast((each) => gives(each) && isOther(each)) ??
    earlier.findLast(gives) ??
    earlier.findLast(hasValue);
  if (!last || !first) return undefined;

  const repeats = events
    .filter((each) => isChange(each) && !isOther(each))
    .reduce((sum, { count }) => sum + count, 0);
  const often = repeats > 1 ? ` ${repeats.toLocaleString('en-US')} times, last` : '';
  const deed =
    last.op === 'delete'
      ? `deleted ${code(subject)}`
      : last.accessor && last.value === undefined && !last.at
        ? `turned ${code(subject)} into an accessor`
        : `overwrote ${code(subject)}${often} with ${valueOf(last, true)}`;
  const remarks = new Map([
    [last, `${last.op === 'delete' ? 'Deletes' : 'Replaces'} ${valueOf(first)}`],
  ]);
  const stale = earlier
    .slice(earlier.indexOf(first))
    .find(
      ({ op, isOwn, at }) =>
        op === 'read' && isOwn && (at!.line !== last.at?.line || at!.file !== last.at.file),
    );
  const sentences = [sentence(act(question, last, deed, true)), ...between(question, last)];
  if (first.op !== 'read')
    sentences.push(sentence(act(question, first, `had set it to ${valueOf(first)}`)));
  if (stale) {
    sentences.push(sentence(act(question, stale, `had already read ${valueOf(stale)}`, true)));
    remarks.set(stale, `Reads ${valueOf(stale)}`);
  }
  return { sentences, remarks, gravity: last.empty ? 4 : stale ? 3 : 2 };
}

/** A getter gives another value than it took or gave before, with no assignment in between. */
function drift(question: Question): Answer | undefined {
  const { events, subject } = question;
  const isPlain = ({ value = '' }: PlacedEvent): boolean => isPrimitive(value);
  const index = events.findIndex(
    (event, at) =>
      at > 0 &&
      event.op === 'read' &&
      event.accessor &&
      isPlain(event) &&
      isPlain(events[at - 1]!) &&
      event.value !== (events[at - 1]!.last ?? events[at - 1]!.value),
  );
  const [before, read] = [events[index - 1], events[index]];
  if (!before || !read) return undefined;
  const earlier =
    before.op === 'read'
      ? `had read ${valueOf(before, true)}`
      : `had set it to ${valueOf(before, true)}`;
  return {
    sentences: [
      `${code(subject)} was ${valueOf(read)} when ${act(question, read, 'read it', true)}.`,
      sentence(act(question, before, earlier)),
      'No assignment was seen in between, so its accessor works it out from something else.',
    ],
    remarks: new Map([[read, `Gets ${valueOf(read)}`]]),
    gravity: 1,
  };
}

function uneventful(question: Question): Answer {
  const { events, subject, history, isWhole } = question;
  const reads = events.filter(({ op }) => op === 'read');
  const write = events.findLast(gives) ?? events.findLast(isChange);
  const total = reads.reduce((sum, { count }) => sum + count, 0);
  const values = [...new Set(reads.map((read) => valueOf(read)))];
  const saw = `It was read ${total === 1 ? 'once' : `${total.toLocaleString('en-US')} times`}`;
  const first =
    reads[0] &&
    `${total === 1 ? '' : 'first '}by ${actorOf(question.trace, reads[0])}${placeWords(reads[0].at)}`;
  if (write) {
    const deed =
      write.op === 'delete'
        ? `deleted ${code(subject)}`
        : `set ${code(subject)} to ${valueOf(write, true)}`;
    const kept = isWhole && write.count === 1 ? ', and no other write was seen' : '';
    const read = first ? [`${saw}, ${first}.`] : isWhole ? ['No traced code read it.'] : [];
    return {
      sentences: [
        sentence(act(question, write, deed) + kept),
        ...(write.hides ? [hidingSentence(question, write)] : []),
        ...read,
      ],
      remarks: new Map([[write, `Set to ${valueOf(write)}`]]),
      gravity: 0,
    };
  }
  const source =
    history.kind === 'environment'
      ? 'The process started with that value.'
      : history.kind === 'unknown'
        ? 'Which object that was could not be seen.'
        : history.kind === 'variable'
          ? 'It is imported from code that is not traced.'
          : reads.some(({ accessor }) => accessor)
            ? 'A getter or a Proxy gives the value, and nothing assigned it.'
            : 'The object inherits the value, and nothing assigned it.';
  return {
    sentences: [
      `${code(subject)} was ${values.slice(0, 3).join(', then ')}. ${saw}, ${first}.`,
      ...(isWhole ? [source] : []),
    ],
    remarks: new Map([[reads[0]!, 'First read']]),
    gravity: 0,
  };
}

export const answerOf = (question: Question): Answer =>
  failedWrite(question) ??
  emptyRead(question) ??
  overwrite(question) ??
  drift(question) ??
  uneventful(question);
