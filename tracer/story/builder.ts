import type { Site, Trace } from '../trace/format.ts';
import type { Location } from '../analysis/finding.ts';
import { locationOf } from '../analysis/lookup.ts';
import { chainOf } from './chain.ts';
import { Draft } from './draft.ts';
import type { StepCursor } from './step-cursor.ts';
import { Lanes } from './lanes.ts';
import { Lifelines } from './lifelines.ts';
import type { OccurrenceIndex } from './occurrences.ts';
import type { StoryStep } from './story.ts';
import { code } from './words.ts';

/** The state of a story while its steps are added. */
export class StoryBuilder {
  readonly draft = new Draft();
  readonly lifelines = new Lifelines();
  readonly lanes: Lanes;
  /** The links of the chain that are inside their super call, innermost last. */
  readonly waiting: number[] = [];
  /** How many writes of untraced bases were left out. */
  backgroundWrites = 0;
  readonly #locations = new Map<number, Location>();

  constructor(
    readonly trace: Trace,
    readonly occurrences: OccurrenceIndex,
    /** The construction that the story is about. */
    readonly root: number,
  ) {
    this.lanes = new Lanes(trace, chainOf(trace, trace.constructions[root]!.class));
  }

  site(index: number): Site {
    return this.trace.sites[index]!;
  }

  at(site: number): Location {
    let location = this.#locations.get(site);
    if (!location) this.#locations.set(site, (location = locationOf(this.trace, site)));
    return location;
  }

  classNameOf(construction: number): string {
    return this.trace.classes[this.trace.constructions[construction]!.class]!.name;
  }

  /** Names the code that is running. */
  actor(cursor: StepCursor): string {
    return this.draft.innermost?.actor ?? code(cursor.className);
  }

  /** Whether a finding refers to the cursor's current step. */
  isPinned({ index, next }: StepCursor): boolean {
    return this.occurrences.pinned.get(index)?.has(next) ?? false;
  }

  /** A story step for the cursor's current step. */
  step({ index, next }: StepCursor, step: StoryStep): StoryStep {
    step.origin = { construction: index, step: next };
    return step;
  }

  add(cursor: StepCursor, step: StoryStep): void {
    this.draft.add(this.step(cursor, step));
  }
}
