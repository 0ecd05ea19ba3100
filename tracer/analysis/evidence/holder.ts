import type { History, Store } from '../history.ts';
import { code } from '../wording.ts';

/** Such as "`heading` still holds `"Sales: undefined"` when construction ends". */
export function describeHolder({ step }: Store, history: History): string {
  const { trace, index, construction, histories } = history;
  const owner = step.object === index ? '' : ` of the ${code(histories[step.object]!.className)}`;
  const isShown =
    step.undefined || step.null || (trace.run.values !== 'types' && step.type !== 'instance');
  const held = isShown ? code(step.value) : 'what was made from it';
  return construction.outcome === 'returned'
    ? `${code(step.member)}${owner} still holds ${held} when construction ends`
    : `${code(step.member)}${owner} gets ${held}`;
}
