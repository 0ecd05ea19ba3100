import type { Trace } from '../trace/format.ts';
import type { Coverage } from './finding.ts';
import { locationOf } from './lookup.ts';

/** A class is listed once, however many of its paths were predicted. */
function predictedCoverage(trace: Trace): Pick<Coverage, 'predicted' | 'unfollowed'> {
  const causes = new Map<number, string | undefined>();
  for (const each of trace.constructions)
    if (
      each.predicted &&
      each.kind === 'instance' &&
      each.parent === undefined &&
      each.site === undefined
    )
      causes.set(each.class, causes.get(each.class) ?? each.unfollowed);
  if (causes.size === 0 && !trace.run.predicted) return {};
  const unfollowed = [...causes].flatMap(([index, cause]) => {
    const { name, site } = trace.classes[index]!.chain.at(-1)!;
    return cause && site !== undefined ? { name, at: locationOf(trace, site), cause } : [];
  });
  return { predicted: causes.size, unfollowed };
}

/** How much of the program a run checked. */
export function coverageOf(trace: Trace): Coverage {
  const { loaded } = trace;
  const constructions = trace.constructions.filter(({ predicted }) => !predicted);
  const instances = constructions.filter(({ kind }) => kind === 'instance');
  const total = (some: typeof instances): number => some.reduce((sum, { count }) => sum + count, 0);
  return {
    constructions: total(instances),
    constructed: new Set(instances.map((construction) => construction.class)).size,
    statics: constructions.length - instances.length,
    threw: total(instances.filter(({ outcome }) => outcome === 'threw')),
    ...(loaded && { loaded: loaded.length }),
    unchecked: (loaded ?? []).flatMap(({ name, path: file, line, constructed }) =>
      constructed ? [] : [{ name, at: { file, line, column: 1, endLine: line, endColumn: 1 } }],
    ),
    ...predictedCoverage(trace),
  };
}
