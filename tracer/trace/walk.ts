import type { Step, Trace } from './format.ts';

/** `State` is whatever the visitor keeps for one construction, such as its open spans. */
export interface Visitor<State> {
  /** Returning undefined skips the construction and those nested in it. */
  enter(construction: number, parent: State | undefined): State | undefined;
  /** A `construct` step is visited first, and its construction is entered next. */
  step(step: Step, position: number, state: State): void;
  leave?(state: State): void;
}

/** The indices of the constructions that are not nested in another. */
export function outermostConstructions({ constructions }: Trace): number[] {
  return constructions.flatMap(({ parent }, index) => (parent === undefined ? [index] : []));
}

/**
 * Visits the steps of a construction and of those nested in it, in the order in which they ran.
 * It keeps its own stack, since constructions can nest thousands deep.
 */
export function walk<State>(trace: Trace, root: number, visitor: Visitor<State>): void {
  const stack: { steps: Step[]; next: number; state: State }[] = [];
  const enter = (construction: number, parent: State | undefined): void => {
    const state = visitor.enter(construction, parent);
    if (state !== undefined)
      stack.push({ steps: trace.constructions[construction]!.steps, next: 0, state });
  };
  enter(root, undefined);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const step = top.steps[top.next];
    if (step) {
      visitor.step(step, top.next++, top.state);
      if (step.op === 'construct') enter(step.construction, top.state);
    } else {
      stack.pop();
      visitor.leave?.(top.state);
    }
  }
}
