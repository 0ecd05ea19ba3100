import type { Trace } from '../trace/format.ts';
import type { Coverage } from './finding.ts';

/** How much of the program a run checked. */
export function coverageOf({ constructions, loaded }: Trace): Coverage {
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
  };
}
