/** Who is at work at each step of a construction, in terms of its chain of classes. */
import type { Span, Story } from './story.ts';

/** What a class runs in its turn. `untraced` is the whole of a base that is not traced. */
export type Part = 'arguments' | 'parameters' | 'fields' | 'body' | 'block' | 'untraced';

export interface Actor {
  /** The lane of the class whose constructor or initializers are running. */
  turn: number;
  part: Part;
  /** The span of the virtual call that is under way, or else of the outermost call. */
  call?: number;
  /** The class that is responsible: the one that a virtual call has reached, or else `turn`. */
  lane: number;
  /** Inside the construction of another object. */
  isNested: boolean;
}

const PARTS: Partial<Record<Span['kind'], Part>> = {
  constructor: 'body',
  super: 'arguments',
  body: 'body',
  field: 'fields',
  'default-argument': 'arguments',
  'static-block': 'block',
  untraced: 'untraced',
};

function actorsOfSpans({ spans, lanes }: Story): Actor[] {
  const actors: Actor[] = [];
  spans.forEach(({ kind, lane, parent = -1, virtual }, index) => {
    const outer = actors[parent] ?? { turn: lane, part: 'body', lane, isNested: false };
    const part = lanes[lane]!.kind === 'outside' ? undefined : PARTS[kind];
    const isInVirtual = spans[outer.call ?? -1]?.virtual === true;
    if (part) actors.push({ turn: lane, part, lane, isNested: false });
    else if (kind === 'construction') actors.push({ ...outer, isNested: true });
    else if (virtual && !isInVirtual) actors.push({ ...outer, call: index, lane });
    else if (kind === 'call' && outer.call === undefined && !outer.isNested)
      actors.push({ ...outer, call: index });
    else actors.push(outer);
  });
  return actors;
}

/** One for each step. */
export function actorsOf(story: Story): Actor[] {
  const actors = actorsOfSpans(story);
  return story.steps.map(({ span = 0, declaration, lifeline }) => {
    const actor = actors[span]!;
    // A parameter property, and a field that runs no code, have no span of their own.
    if (!declaration || lifeline === undefined) return actor;
    return { ...actor, part: declaration === 'parameter' ? 'parameters' : 'fields' };
  });
}
