import type { ChainLink, Construction, Trace } from '../trace/format.ts';
import type { Location } from '../analysis/finding.ts';
import { chainOf } from './chain.ts';

/** How far the builder has come in one construction. */
export interface StepCursor {
  index: number;
  construction: Construction;
  className: string;
  chain: ChainLink[];
  /** The recorded step to add next. */
  next: number;
  /** How many spans were open as its first step began. */
  floor: number;
  /** The story step that tells each recorded step so far. */
  positions: number[];
  /** From this recorded step on, the exception that ends the construction unwinds it. */
  unwindsFrom: number;
  /** Where each method was last looked up, which is where it is called. */
  lookups: Map<string, Location>;
}

export function startCursor(trace: Trace, index: number, floor: number): StepCursor {
  const construction = trace.constructions[index]!;
  const className = trace.classes[construction.class]!.name;
  const lastOrdinary = construction.steps.findLastIndex((step) =>
    step.op === 'exit' ? !step.threw : !(step.op === 'write' && step.untraced),
  );
  const unwindsFrom = construction.outcome === 'threw' ? lastOrdinary + 1 : Infinity;
  return {
    index,
    construction,
    className,
    chain: chainOf(trace, construction.class),
    next: 0,
    floor,
    positions: [],
    unwindsFrom,
    lookups: new Map(),
  };
}

export function titleOf(trace: Trace, index: number): string {
  const construction = trace.constructions[index]!;
  const { name } = trace.classes[construction.class]!;
  return construction.kind === 'static' ? `statics of ${name}` : `new ${name}`;
}
