/** Brings a stored trace up to today's version, so that no reader has to ask for it. */
import { TRACE_VERSION } from './format.ts';

/** Parsed JSON that is not checked yet. What is damaged passes through, for the schema to name. */
type Stored = Record<string, unknown>;

const isRecord = (value: unknown): value is Stored => typeof value === 'object' && value !== null;

const mapRecords = (table: unknown, change: (record: Stored) => Stored): unknown =>
  Array.isArray(table) ? table.map((item) => (isRecord(item) ? change(item) : item)) : table;

/** By the version that each starts from. None changes its argument. */
const upgrades: Record<number, (trace: Stored) => Stored> = {
  // Version 1 watched no names but those of classes.
  1: (trace) => ({
    ...trace,
    sites: mapRecords(trace.sites, (site) =>
      site.kind === 'class-use' ? { ...site, binding: 'class' } : site,
    ),
  }),
  2: (trace) => trace,
};

export function upgrade(stored: object, version: number): Stored {
  let trace = stored as Stored;
  for (let from = version; from < TRACE_VERSION; from++) trace = upgrades[from]!(trace);
  return { ...trace, version: TRACE_VERSION };
}
