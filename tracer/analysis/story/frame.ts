import type { ChainLink, Construction, Trace } from '../../trace/format.ts';
import type { Location } from '../finding.ts';

/** How far the telling of one construction has come. */
export interface Frame {
  index: number;
  construction: Construction;
  className: string;
  chain: ChainLink[];
  /** The recorded step to tell next. */
  next: number;
  /** How many spans were open as its first step began. */
  floor: number;
  /** The story step that tells each recorded step so far. */
  told: number[];
  /** From this recorded step on, the exception that ends the construction unwinds it. */
  unwindsFrom: number;
  /** Where each method was last looked up, which is where it is called. */
  lookups: Map<string, Location>;
}

export function startFrame(trace: Trace, index: number, floor: number): Frame {
  const construction = trace.constructions[index]!;
  const { name: className, chain } = trace.classes[construction.class]!;
  const lastOrdinary = construction.steps.findLastIndex((step) =>
    step.op === 'exit' ? !step.threw : !(step.op === 'write' && step.untraced),
  );
  const unwindsFrom = construction.outcome === 'threw' ? lastOrdinary + 1 : Infinity;
  return {
    index,
    construction,
    className,
    chain,
    next: 0,
    floor,
    told: [],
    unwindsFrom,
    lookups: new Map(),
  };
}

export function titleOf(trace: Trace, index: number): string {
  const construction = trace.constructions[index]!;
  const { name } = trace.classes[construction.class]!;
  return construction.kind === 'static' ? `statics of ${name}` : `new ${name}`;
}
