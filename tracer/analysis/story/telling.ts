import type { Site, Trace } from '../../trace/format.ts';
import type { Location } from '../finding.ts';
import { locationOf } from '../lookup.ts';
import { Draft } from './draft.ts';
import type { Frame } from './frame.ts';
import { Lanes } from './lanes.ts';
import { Lifelines } from './lifelines.ts';
import type { OccurrenceIndex } from './occurrences.ts';
import type { StoryStep } from './story.ts';
import { code } from './words.ts';

/** The state that the tellers of the different steps share. */
export class Telling {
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
    this.lanes = new Lanes(trace, trace.classes[trace.constructions[root]!.class]!.chain);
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
  actor(frame: Frame): string {
    return this.draft.innermost?.actor ?? code(frame.className);
  }

  /** Whether a finding refers to the frame's current step. */
  isPinned({ index, next }: Frame): boolean {
    return this.occurrences.pinned.get(index)?.has(next) ?? false;
  }

  /** A story step for the frame's current step. */
  step({ index, next }: Frame, step: StoryStep): StoryStep {
    step.origin = { construction: index, step: next };
    return step;
  }

  add(frame: Frame, step: StoryStep): void {
    this.draft.add(this.step(frame, step));
  }
}
