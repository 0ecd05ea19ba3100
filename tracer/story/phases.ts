import type { Location } from '../analysis/finding.ts';
import type { Span, Story } from './story.ts';

/** One class's share in one stage of a construction. */
export interface Phase {
  /** `arguments`: defaults, and whatever runs before the base is called. `untraced`: a whole base. */
  kind: 'arguments' | 'initializers' | 'parameters' | 'body' | 'untraced';
  lane: number;
  /** Such as `Report: field initializers`. */
  label: string;
  /** The story's steps that belong to it, in order. */
  steps: number[];
  /** The members that it sets. */
  sets: string[];
  at?: Location;
}

const TITLES: Record<Phase['kind'], string> = {
  arguments: 'arguments',
  initializers: 'field initializers',
  parameters: 'parameter properties',
  body: 'constructor body',
  untraced: 'whole constructor',
};

const PHASE_OF_SPAN = new Map<Span['kind'], Phase['kind']>([
  ['field', 'initializers'],
  ['body', 'body'],
  ['untraced', 'untraced'],
  ['default-argument', 'arguments'],
]);

type PhaseKey = Pick<Phase, 'kind' | 'lane'>;

/** The stage of each span; undefined for the chain's constructors and super calls, which hold several. */
function stagesOf({ spans, lanes }: Story): (PhaseKey | undefined)[] {
  const stages: (PhaseKey | undefined)[] = [];
  for (const { kind, lane, parent } of spans) {
    const inChain = lanes[lane]!.kind !== 'outside';
    const own = inChain ? PHASE_OF_SPAN.get(kind) : undefined;
    if (own) stages.push({ kind: own, lane });
    else if (parent === undefined || (inChain && (kind === 'constructor' || kind === 'super')))
      stages.push(undefined);
    else stages.push(stages[parent] ?? { kind: 'arguments', lane: spans[parent]!.lane });
  }
  return stages;
}

/** A story's phases, in the order in which they started. */
export function phasesOf(story: Story): Phase[] {
  const stages = stagesOf(story);
  const phases = new Map<string, Phase>();
  story.steps.forEach((step, index) => {
    const span = story.spans[step.span ?? -1];
    if (!span || step.declaration === 'bare') return;
    let stage = stages[step.span!];
    if (step.declaration === 'parameter' && step.lifeline !== undefined)
      stage = { kind: 'parameters', lane: span.lane };
    if (step.kind === 'define') stage ??= { kind: 'initializers', lane: span.lane };
    if (step.kind === 'argument') stage ??= { kind: 'arguments', lane: span.lane };
    if (!stage) return;
    const key = `${stage.kind} ${stage.lane}`;
    const label = `${story.lanes[stage.lane]!.name}: ${TITLES[stage.kind]}`;
    if (!phases.has(key)) phases.set(key, { ...stage, label, steps: [], sets: [], at: step.at });
    const phase = phases.get(key)!;
    phase.steps.push(index);
    if (step.kind !== 'read' && step.lifeline !== undefined)
      phase.sets.push(story.lifelines[step.lifeline]!.name);
  });
  return [...phases.values()].map((phase) => ({ ...phase, sets: [...new Set(phase.sets)] }));
}
