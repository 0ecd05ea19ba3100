/** The answer of `initrace why` and `report --member`, as text and as JSON. */
import type { PlacedEvent } from '../analysis/history/event.ts';
import type { AnsweredHistory, Inquiry } from '../analysis/history/histories.ts';
import { nearestNames, noMatchSentences } from '../analysis/history/no-match.ts';
import { eventLabel, howToFollow, shareWords } from '../story/history-words.ts';
import { code, formatNumber, plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { toJson } from './json.ts';
import { runNotes } from './run-notes.ts';
import { formatPlace, oneLine, Style, type StyleOptions } from './style.ts';
import { padEnd, widthOf } from './width.ts';

const MOST_HISTORIES = 5;
/** A longer history keeps this many events at each end, and those that the answer names. */
const HISTORY_END = 12;
const MOST_CALLS = 4;
const WIDEST_COLUMN = 32;

function notesOf(trace: Trace, { name, isWhole }: Inquiry): string[] {
  const { dropped } = trace.followed ?? {};
  if (!isWhole) {
    const rest = `To follow it for the whole run: ${howToFollow(trace, name)}`;
    return [`This trace holds only constructions and early uses. ${rest}`];
  }
  const left =
    dropped &&
    `${plural(dropped, 'object')} with further histories ${dropped === 1 ? 'was' : 'were'} left out. Every kind of event is shown.`;
  return [...runNotes({ ...trace, caps: [] }), ...(left ? [left] : [])];
}

function cellsOf(event: PlacedEvent): [op: string, value: string, place: string, calls: string] {
  const { value, last, count, at, chain } = event;
  const labels = chain.map(({ label }) => label);
  const calls =
    labels.length > MOST_CALLS ? [labels[0]!, '…', ...labels.slice(2 - MOST_CALLS)] : labels;
  const shown =
    value === undefined ? (event.empty ? 'too early' : '?') : last ? `${value} … ${last}` : value;
  return [
    eventLabel(event) + (count > 1 ? ` ×${formatNumber(count)}` : ''),
    oneLine(shown),
    at ? formatPlace(at) : 'code that is not traced',
    oneLine(calls.join(' → ')),
  ];
}

function eventLines({ events, answer }: AnsweredHistory, style: Style): string[] {
  const { bold, dim, yellow } = style.colors;
  const isShown = (event: PlacedEvent, index: number): boolean =>
    index <= HISTORY_END || index >= events.length - HISTORY_END || answer.remarks.has(event);
  const rows = events.map((event, index) => (isShown(event, index) ? cellsOf(event) : undefined));
  const widths = [0, 1, 2].map((column) =>
    Math.max(...rows.map((row) => widthOf(row?.[column] ?? ''))),
  );
  widths[1] = Math.min(widths[1]!, WIDEST_COLUMN);
  widths[2] = Math.min(widths[2]!, WIDEST_COLUMN);
  return events.flatMap((event, index) => {
    const row = rows[index];
    if (!row) {
      const count = rows.slice(index).findIndex(Boolean);
      return rows[index - 1] ? [dim(`    … ${plural(count, 'more event')}`)] : [];
    }
    const [op, value, place] = widths.map((width, column) => padEnd(row[column]!, width));
    const isNamed = answer.remarks.has(event);
    const deed = `${op}  ${event.empty ? yellow(value!) : value}`;
    const line = `  ${isNamed ? bold(`▸ ${deed}`) : `  ${deed}`}  ${row[3] ? `${dim(place!)}  ${row[3]}` : dim(row[2])}`;
    return event.later ? [dim('    ··· later'), line] : [line];
  });
}

function historyLines(history: AnsweredHistory, index: number, style: Style): string[] {
  const { bold, dim } = style.colors;
  const answer = history.answer.sentences.flatMap((text) =>
    style.paragraph(index ? '  ' : '', text, 2, index ? String : bold),
  );
  const details = [shareWords(history), history.test && `in the test ${history.test}`]
    .filter(Boolean)
    .join(', ');
  const heading = `${bold(oneLine(history.subject))}${details ? dim(`, ${oneLine(details)}`) : ''}`;
  const events = eventLines(history, style);
  return index ? [heading, ...answer, ...events] : [...answer, '', heading, ...events];
}

/** `sources` are searched for names like one that matches nothing. */
export function renderHistories(
  trace: Trace,
  inquiry: Inquiry,
  options: StyleOptions,
  sources?: string[],
): string {
  const style = new Style(options);
  const { histories } = inquiry;
  // What packages do among themselves comes last, and is only counted.
  const isShown = (history: AnsweredHistory, index: number): boolean =>
    index < MOST_HISTORIES && (history.isOwn || !histories[0]!.isOwn);
  const hidden = histories.filter((history, index) => !isShown(history, index));
  const subjects = [...new Set(hidden.map(({ subject }) => code(subject)))];
  const more = `${plural(hidden.length, 'more history', 'more histories')}, of ${subjects.slice(0, MOST_HISTORIES).join(', ')}${subjects.length > MOST_HISTORIES ? ' and others' : ''}. \`--format json\` has them all.`;
  const none =
    histories.length > 0
      ? []
      : noMatchSentences(trace, inquiry, nearestNames(trace, inquiry, sources));
  const blocks = [
    none.flatMap((text) => style.paragraph('', text)),
    ...histories.filter(isShown).map((history, index) => historyLines(history, index, style)),
    [
      ...(hidden.length > 0 ? style.paragraph('', more) : []),
      ...notesOf(trace, inquiry).flatMap((note) =>
        style.paragraph(`${style.colors.bold('note')}: `, note),
      ),
    ],
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}

function eventJson(event: PlacedEvent, index: number, events: PlacedEvent[]): object {
  const { op, value, empty, count, last, accessor, failed, hides, later, at, chain } = event;
  return {
    op: op === 'read' ? 'read' : 'write',
    value: value ?? (empty ? 'undefined' : 'unknown'),
    // A change that no hook saw stands where it came to light.
    at:
      at ?? (events.slice(index).find((each) => each.at) ?? events.findLast((each) => each.at))?.at,
    chain,
    count,
    last,
    empty,
    declaration: op === 'declare' || undefined,
    deletion: op === 'delete' || undefined,
    untraced: at ? undefined : true,
    accessor,
    failed,
    hides,
    later,
  };
}

export function renderHistoriesJson(trace: Trace, inquiry: Inquiry, sources?: string[]): string {
  const { name, isWhole, histories } = inquiry;
  const nearest = histories.length > 0 ? undefined : nearestNames(trace, inquiry, sources);
  return toJson({
    name,
    whole: isWhole,
    histories: histories.map(({ subject, count, answer, test, events }) => ({
      subject,
      count,
      answer: answer.sentences.join(' '),
      test,
      events: events.map(eventJson),
    })),
    nearest,
    notes: [
      ...(nearest ? noMatchSentences(trace, inquiry, nearest) : []),
      ...notesOf(trace, inquiry),
    ],
  });
}
