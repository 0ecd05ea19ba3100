import type { Step, Trace } from '../trace/format.ts';
import { InputError } from '../trace/input-error.ts';
import { walk } from '../trace/walk.ts';
import type { Analysis } from '../analysis/finding.ts';
import { declarationsOf } from './declarations.ts';
import { markInternals } from './internals.ts';
import { startCursor, titleOf, type StepCursor } from './step-cursor.ts';
import { placeMarks, type Positions } from './marks.ts';
import { noticesOf } from './notices.ts';
import { indexOccurrences } from './occurrences.ts';
import type { Story } from './story.ts';
import {
  addArgument,
  addDefine,
  addEscape,
  addFault,
  addPrototype,
  addRead,
  addScan,
  addWrite,
} from './add-action.ts';
import { addConstruct, addEnter } from './add-enter.ts';
import { addExit } from './add-exit.ts';
import { StoryBuilder } from './builder.ts';

function addStep(builder: StoryBuilder, cursor: StepCursor, step: Step): void {
  switch (step.op) {
    case 'enter':
      return addEnter(builder, cursor, step);
    case 'exit':
      return addExit(builder, cursor, step);
    case 'construct':
      return addConstruct(builder, cursor, step);
    case 'argument':
      return addArgument(builder, cursor, step);
    case 'read':
      return addRead(builder, cursor, step);
    case 'write':
      return addWrite(builder, cursor, step);
    case 'define':
      return addDefine(builder, cursor, step);
    case 'escape':
      return addEscape(builder, cursor, step);
    case 'scan':
      return addScan(builder, cursor, step);
    case 'prototype':
      return addPrototype(builder, cursor, step);
    case 'fault':
      return addFault(builder, cursor, step);
  }
}

function addAll(builder: StoryBuilder): Positions {
  const { trace, draft, root } = builder;
  const positions: Positions = new Map();
  walk<StepCursor>(trace, root, {
    enter(construction) {
      // Only a damaged trace nests one construction twice.
      if (positions.has(construction))
        return void draft.close(trace.constructions[construction]!.outcome === 'threw');
      const cursor = startCursor(trace, construction, draft.depth);
      positions.set(construction, cursor.positions);
      return cursor;
    },
    step(step, position, cursor) {
      cursor.next = position;
      addStep(builder, cursor, step);
      cursor.positions[position] ??= draft.steps.length - 1;
    },
    leave({ floor, construction }) {
      // One below the floor is the construction's own span.
      while (draft.depth > Math.max(0, floor - 1)) draft.close(construction.outcome === 'threw');
    },
  });
  return positions;
}

/** Turns one construction's recorded steps, and those nested in it, into a story. */
export function buildStory(trace: Trace, analysis: Analysis, constructionIndex: number): Story {
  const construction = trace.constructions[constructionIndex];
  if (!construction) throw new InputError(`The trace has no construction ${constructionIndex}.`);
  const occurrences = indexOccurrences(analysis);
  const builder = new StoryBuilder(trace, occurrences, constructionIndex);
  const positions = addAll(builder);
  const { steps, spans } = builder.draft;
  const story: Story = {
    construction: constructionIndex,
    kind: construction.kind,
    className: builder.classNameOf(constructionIndex),
    title: titleOf(trace, constructionIndex),
    count: construction.count,
    outcome: construction.outcome,
    error: construction.error,
    predicted: construction.predicted,
    lanes: builder.lanes.list,
    steps,
    spans,
    lifelines: builder.lifelines.list,
    declarations: declarationsOf(trace, construction, builder.lanes),
    marks: placeMarks(occurrences.findings, positions, steps),
    observations: placeMarks(occurrences.observations, positions, steps).map(
      ({ finding: observation, step, lifeline }) => {
        const { message } = analysis.observations[observation]!;
        return { observation, message, step, lifeline };
      },
    ),
    breaks: [],
    waits: [],
    notices: noticesOf(trace, [...positions.keys()], builder.backgroundWrites),
  };
  markInternals(story);
  return story;
}
