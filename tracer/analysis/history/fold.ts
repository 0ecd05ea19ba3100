/** Joins the histories that differ only in values that vary anyway, such as ids, or come from several processes. */
import type { History, HistoryEvent, Trace } from '../../trace/format.ts';

export const isChange = ({ op, failed }: Pick<HistoryEvent, 'op' | 'failed'>): boolean =>
  op !== 'read' && !failed;

/** Whether a preview is that of a number, a text or a boolean, masked or not. */
export const isPrimitive = (preview: string): boolean =>
  /^(["‹\d-]|(NaN|true|false|Infinity)$)/.test(preview);

/** What makes two events the same. Objects never tell events apart. */
function keyOf(trace: Trace, event: HistoryEvent, varying: Set<number | undefined>): string {
  const { op, site, value = '', empty, accessor, failed } = event;

  const isRemarkable = /^(NaN|true|false)$/.test(value);
  const shown =
    isPrimitive(value) && (isRemarkable || !varying.has(site)) ? value : Number(isPrimitive(value));
  const { file, line, column } = trace.sites[site ?? -1] ?? {};
  return [op, trace.files[file ?? -1]?.path, line, column, shown, empty, accessor, failed].join();
}

/** The recorder lists the first few turns of `this.count++` one by one, before it knows that they vary. */
function foldRepeats(history: History, key: (event: HistoryEvent) => string): [History, string] {
  const events: HistoryEvent[] = [];
  const positions = new Map<string, number>();
  let writer = '';
  const moved = history.events.map((event) => {
    const id = `${key(event)} after ${writer}`;
    if (isChange(event)) writer = key({ ...event, value: '', empty: undefined });
    const position = positions.get(id);
    if (position === undefined) return positions.set(id, events.push(event) - 1).get(id)!;
    const first = events[position]!;
    const last = event.last ?? event.value;
    const count = first.count + event.count;
    events[position] = { ...first, count, last: last === first.value ? undefined : last };
    return position;
  });
  const lastChange = moved[history.lastChange ?? -1];
  const signature = JSON.stringify([history.kind, history.owners, lastChange, ...positions.keys()]);
  return [{ ...history, events, lastChange }, signature];
}

export function foldHistories(trace: Trace, histories: History[]): History[] {
  const varying = new Set(
    histories.flatMap(({ events }) =>
      events.filter(({ varies }) => varies).map(({ site }) => site),
    ),
  );
  const folded = new Map<string, History>();
  for (const each of histories) {
    const [history, signature] = foldRepeats(each, (event) => keyOf(trace, event, varying));
    const known = folded.get(signature);
    if (known) known.count += history.count;
    else folded.set(signature, history);
  }
  return [...folded.values()];
}
