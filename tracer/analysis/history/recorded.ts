/** A name's histories as far as a run that did not follow it has them: constructions, and early uses. */
import type { FollowedName } from '../../trace/followed-name.ts';
import type {
  Caller,
  Construction,
  History,
  HistoryEvent,
  Step,
  Trace,
} from '../../trace/format.ts';

const CALLS = new Set([
  'constructor',
  'method',
  'getter',
  'setter',
  'function',
  'field',
  'static-block',
]);

const ownersOf = (trace: Trace, classIndex: number): string[] =>
  trace.classes[classIndex]!.chain.map(({ name }) => name).reverse();

function eventOf(step: Step, calls: Caller[]): HistoryEvent | undefined {
  if (step.op !== 'read' && step.op !== 'write' && step.op !== 'define') return undefined;
  const event = { site: step.site, value: step.value, count: 1, calls };
  if (step.op === 'read') {
    const { state } = step;
    if (state === 'absent' || state === 'undefined')
      return { ...event, op: 'read', value: 'undefined', empty: state };
    return {
      ...event,
      op: 'read',
      empty: step.null && 'null',
      accessor: state === 'accessor' || undefined,
    };
  }
  const empty = step.undefined ? 'undefined' : step.null && 'null';
  if (step.op === 'define')
    return {
      ...event,
      op: 'declare',
      hides: step.shadows,
      empty,
      calls: calls.filter(({ site }) => site !== step.site),
    };
  return {
    ...event,
    op: 'write',
    empty,
    accessor: step.accessor,
    site: step.untraced ? undefined : step.site,
  };
}

/** By construction, the steps that touch the member of its object, those of nested ones included. */
function eventsOf(trace: Trace, member: string): Map<number, HistoryEvent[]> {
  const events = new Map<number, HistoryEvent[]>();
  const open: number[] = [];
  const replay = ({ steps }: Construction): void => {
    const depth = open.length;
    for (const step of steps) {
      if (step.op === 'enter') open.push(step.site);
      else if (step.op === 'exit') open.pop();
      else if (step.op === 'construct') replay(trace.constructions[step.construction]!);
      else if ('member' in step && step.member === member) {
        const calls = open
          .filter((site) => CALLS.has(trace.sites[site]!.kind))
          .map((site) => ({ site }));
        const event = eventOf(step, calls);
        if (event)
          (events.get(step.object) ?? events.set(step.object, []).get(step.object)!).push(event);
      }
    }
    open.length = depth;
  };
  for (const construction of trace.constructions)
    if (construction.parent === undefined) replay(construction);
  return events;
}

export function recordedHistories(trace: Trace, { member }: FollowedName): History[] {
  const early = eventsOf(trace, member);
  const histories: History[] = [];
  const counts = trace.constructions.map(({ count }) => count);
  for (const use of trace.lateUses ?? []) {
    if (use.member !== member) continue;
    const { site, found, count, calls, write, construction = -1, test } = use;
    const value = found === 'null' ? 'null' : 'undefined';
    const events: HistoryEvent[] = [
      ...(use.lacks ? [] : (early.get(construction) ?? [])),
      { op: 'read', site, value, empty: found, count, calls },
    ];
    if (write)
      events.push({
        op: 'write',
        site: write.site,
        value: write.value,
        count: 1,
        calls: write.calls,
        later: !write.sameTurn || undefined,
      });
    if (!use.lacks && construction >= 0) counts[construction]!--;
    const kind = trace.constructions[construction]?.kind ?? 'instance';
    histories.push({ kind, owners: ownersOf(trace, use.class), count: 1, events, test });
  }
  for (const [index, events] of early) {
    const { kind, class: classIndex, test } = trace.constructions[index]!;
    const count = counts[index]!;
    if (count > 0)
      histories.push({ kind, owners: ownersOf(trace, classIndex), count, events, test });
  }
  for (const { site, found, count, calls = [], test } of trace.faults) {
    if (trace.sites[site]!.name !== member || found === 'empty') continue;
    const value = found === 'uninitialized' ? undefined : found;
    const events: HistoryEvent[] = [{ op: 'read', site, value, empty: found, count, calls }];
    histories.push({ kind: 'variable', owners: [], count: 1, events, test });
  }
  return histories;
}
