/** Tells which findings one mistake accounts for. */
import type { Trace } from '../trace/format.ts';
import type { Finding, Location, StepRef } from './finding.ts';

const placeOf = (at: Location | undefined): string | undefined =>
  at && `${at.file}:${at.line}:${at.column}`;

/** The enter steps of the calls that are open at a step, since the construction's own code last ran. */
function openCalls({ constructions, sites }: Trace, { construction, step }: StepRef): number[] {
  const { steps } = constructions[construction]!;
  const open: [step: number, site: number][] = [];
  steps.slice(0, step).forEach((each, index) => {
    if (each.op === 'enter') open.push([index, each.site]);
    else if (each.op === 'exit') open.pop();
  });
  const isCall = ([, site]: [number, number]): boolean =>
    ['method', 'getter', 'setter', 'function'].includes(sites[site]!.kind);
  return open.slice(open.findLastIndex((span) => !isCall(span)) + 1).map(([index]) => index);
}

/** `constructor() { this.render(); }` is the one cause of all that `render` reads too early. */
function earlyCall(
  trace: Trace,
  { occurrences: [first], chain, labels }: Finding,
): Location | undefined {
  const { step, otherStep } = first ?? {};
  if (!step || !otherStep || labels.chain) return undefined;
  const calls = openCalls(trace, step);
  const isInsideToo =
    otherStep.construction === step.construction && openCalls(trace, otherStep)[0] === calls[0];
  return calls.length > 0 && !isInsideToo ? chain.at(-calls.length)?.at : undefined;
}

/** Points each finding at the first of its kind with the same import cycle, other half or early call. */
export function linkSameCauses(trace: Trace, findings: Finding[]): void {
  const firsts = new Map<string, string>();
  for (const finding of findings) {
    const { kind, cycle, related } = finding;
    const causes = [
      cycle?.files.join(),
      placeOf(related[0]?.at),
      placeOf(earlyCall(trace, finding)),
    ]
      .filter((cause) => cause !== undefined)
      .map((cause) => `${kind} ${cause}`);
    const first = causes.map((cause) => firsts.get(cause)).find((id) => id !== undefined);
    if (first) finding.sameCauseAs = first;
    else delete finding.sameCauseAs;
    for (const cause of causes) if (!firsts.has(cause)) firsts.set(cause, first ?? finding.id);
  }
}
