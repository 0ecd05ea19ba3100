import type { Cap, Trace } from '../trace/format.ts';
import { formatNumber, plural } from './words.ts';

export const PREDICTED = 'Predicted from the source; this did not run.';
const KEPT = 'Findings are kept.';

export function describeCap({ kind, limit, dropped }: Cap): string {
  const most = formatNumber(limit);
  switch (kind) {
    case 'depth':
      return `Constructions nested more than ${most} deep, so the trace leaves out ${plural(dropped, 'deeper one')}. ${KEPT}`;
    case 'steps':
      return `A construction took more than ${most} steps, so the trace leaves out ${plural(dropped, 'step')}. ${KEPT}`;
    case 'trace':
      return `The run reached the limit of ${most} steps in all, so the trace leaves out ${formatNumber(dropped)} more. ${KEPT}`;
  }
}

/** What a story leaves out. `included` lists its own construction first, then the nested ones. */
export function noticesOf(trace: Trace, included: number[], backgroundWrites: number): string[] {
  const notices: string[] = [];
  let folded = 0;
  let recorded = 0;
  let isCut = false;
  let isWatched = false;
  for (const index of included) {
    const construction = trace.constructions[index]!;
    folded += construction.foldedSteps ?? 0;
    recorded += construction.steps.length;
    isWatched ||= Boolean(construction.watched);
    isCut ||= Boolean(construction.cutAtDepth);
  }
  const { outcome, predicted, assumed, unfollowed } = trace.constructions[included[0]!]!;
  if (predicted) notices.push(PREDICTED);
  if (assumed?.length) notices.push('Some steps lie on a path that depends on an unknown value.');
  if (unfollowed) notices.push(`Not followed to the end: ${unfollowed.replace(/\.$/, '')}.`);
  if (outcome === 'unfinished') {
    notices.push('The trace ends in the middle of this construction.');
  }
  if (isWatched) {
    notices.push(
      'Recording began only when something unusual happened, so early calls may be missing and early writes out of order.',
    );
  }
  if (folded > 0) {
    notices.push(`Left out: ${plural(folded, 'step')} that only repeated earlier ones.`);
  }
  if (backgroundWrites > 0) {
    notices.push(
      `Left out: ${plural(backgroundWrites, 'member')} that an untraced base set and no traced code touched.`,
    );
  }
  // No depth here: where a stack overflows differs from run to run, and a picture should not.
  if (isCut) notices.push('Constructions went on nesting; the deeper ones are left out.');
  // The cap does not say which construction it cut, but only one near its limit can be meant.
  const cap = trace.caps.find(({ kind }) => kind === 'steps');
  if (cap && folded > 0 && recorded >= cap.limit / 2) notices.push(describeCap(cap));
  return notices;
}
