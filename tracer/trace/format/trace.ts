import { array, literal, object, optional, type InferOutput } from 'valibot';
import { TracedClass, Construction } from './construction.ts';
import { Followed } from './history.ts';
import { LateUse } from './late-use.ts';
import { LoadedClass, LoadOrder, Fault } from './modules.ts';
import { RunInfo, SourceFile, ImportEdge, Cap } from './run.ts';
import { Site } from './site.ts';
import { TRACE_VERSION } from './version.ts';

/** Everything that one run recorded. */
export const Trace = object({
  /** `parseTrace` upgrades the earlier versions to this one. */
  version: literal(TRACE_VERSION),
  run: RunInfo,
  files: array(SourceFile),
  sites: array(Site),
  classes: array(TracedClass),
  /** In order of their start, so a parent comes before the constructions nested in it. */
  constructions: array(Construction),
  /** Uses of a class, a module's variable or `this` that found nothing there. */
  faults: array(Fault),
  /** Which file imports which, as far as the host saw it. Names import cycles. */
  imports: array(ImportEdge),
  /** The limits that cut this trace, if any. */
  caps: array(Cap),
  lateUses: optional(array(LateUse)),
  /** Left out if the host did not list them. */
  loaded: optional(array(LoadedClass)),
  /** One for each process in which a class or a variable was used too early. */
  loadOrders: optional(array(LoadOrder)),
  /** The name that `initrace why` followed, and what happened to it. */
  followed: optional(Followed),
});
export interface Trace extends InferOutput<typeof Trace> {}
