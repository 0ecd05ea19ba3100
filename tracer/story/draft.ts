import type { Site } from '../trace/format.ts';
import type { Span, StoryStep } from './story.ts';

/** A span that has started and not ended. */
export interface OpenSpan {
  index: number;
  span: Span;
  /** Names the span's code in a sentence. */
  actor: string;
  /** Left out for the spans that a story adds: nested constructions and untraced bases. */
  site?: Site;
  /** The class that owns the code. */
  owner?: string;
  /** A finding refers to the span's start. */
  pinned?: boolean;
}

/** A story's steps and spans while they are being written. */
export class Draft {
  readonly #open: OpenSpan[] = [];

  constructor(
    readonly steps: StoryStep[] = [],
    readonly spans: Span[] = [],
  ) {}

  get innermost(): OpenSpan | undefined {
    return this.#open.at(-1);
  }

  get depth(): number {
    return this.#open.length;
  }

  /** Whether the innermost span holds nothing but its first step. */
  get isLeaf(): boolean {
    return this.innermost?.span.start === this.steps.length - 1;
  }

  add(step: StoryStep): void {
    step.span = this.innermost?.index;
    this.steps.push(step);
  }

  open(
    details: Pick<Span, 'kind' | 'label' | 'lane' | 'at' | 'virtual' | 'construction'>,
    context: Omit<OpenSpan, 'index' | 'span'>,
    first: StoryStep,
  ): void {
    const start = this.steps.length;
    const parent = this.innermost?.index;
    // Spelled out, since spreading makes slow objects and this runs for every span.
    const { kind, label, lane, at, virtual, construction } = details;
    const span: Span = {
      kind,
      label,
      lane,
      parent,
      start,
      end: start,
      at,
      threw: false,
      virtual,
      startsFolded: false,
      construction,
      paused: undefined,
    };
    const { actor, site, owner, pinned } = context;
    this.#open.push({ index: this.spans.push(span) - 1, span, actor, site, owner, pinned });
    this.add(first);
  }

  close(threw = false): void {
    const { span } = this.#open.pop()!;
    span.end = this.steps.length - 1;
    span.threw = threw;
  }

  /** Takes back the innermost span, which must be a leaf. */
  discard(): void {
    this.#open.pop();
    this.spans.pop();
    this.steps.pop();
  }
}
