import type { ConstructStep, Step, Trace } from '../../trace/format.ts';
import { InputError } from '../../trace/input-error.ts';
import type { Analysis } from '../finding.ts';
import { foldSpans } from './folding.ts';
import { startFrame, titleOf, type Frame } from './frame.ts';
import { placeMarks, type Positions } from './marks.ts';
import { noticesOf } from './notices.ts';
import { indexOccurrences } from './occurrences.ts';
import type { Story } from './story.ts';
import {
  tellArgument,
  tellDefine,
  tellEscape,
  tellFault,
  tellRead,
  tellWrite,
} from './tell-action.ts';
import { tellConstruct, tellEnter } from './tell-enter.ts';
import { tellExit } from './tell-exit.ts';
import { Telling } from './telling.ts';

function tell(telling: Telling, frame: Frame, step: Step): void {
  switch (step.op) {
    case 'enter':
      return tellEnter(telling, frame, step);
    case 'exit':
      return tellExit(telling, frame, step);
    case 'construct':
      return tellConstruct(telling, frame, step);
    case 'argument':
      return tellArgument(telling, frame, step);
    case 'read':
      return tellRead(telling, frame, step);
    case 'write':
      return tellWrite(telling, frame, step);
    case 'define':
      return tellDefine(telling, frame, step);
    case 'escape':
      return tellEscape(telling, frame, step);
    case 'fault':
      return tellFault(telling, frame, step);
  }
}

/** Tells every step, with a stack of its own since constructions can nest thousands deep. */
function tellAll(telling: Telling): Positions {
  const { trace, draft, root } = telling;
  const frames = [startFrame(trace, root, 0)];
  const positions: Positions = new Map([[root, frames[0]!.told]]);
  const descend = ({ construction }: ConstructStep): void => {
    if (positions.has(construction)) {
      return draft.close(trace.constructions[construction]!.outcome === 'threw');
    }
    const nested = startFrame(trace, construction, draft.depth);
    positions.set(construction, nested.told);
    frames.push(nested);
  };
  for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
    const step = frame.construction.steps[frame.next];
    if (step) {
      tell(telling, frame, step);
      frame.told[frame.next++] ??= draft.steps.length - 1;
      if (step.op === 'construct') descend(step);
    } else {
      frames.pop();
      // One below the floor is the construction's own span.
      const depth = Math.max(0, frame.floor - 1);
      while (draft.depth > depth) draft.close(frame.construction.outcome === 'threw');
    }
  }
  return positions;
}

/** Turns one construction's recorded steps, and those nested in it, into a story. */
export function buildStory(trace: Trace, analysis: Analysis, constructionIndex: number): Story {
  const construction = trace.constructions[constructionIndex];
  if (!construction) throw new InputError(`The trace has no construction ${constructionIndex}.`);
  const occurrences = indexOccurrences(analysis);
  const telling = new Telling(trace, occurrences, constructionIndex);
  const positions = tellAll(telling);
  const { steps, spans } = telling.draft;
  const story: Story = {
    construction: constructionIndex,
    kind: construction.kind,
    className: telling.classNameOf(constructionIndex),
    title: titleOf(trace, constructionIndex),
    count: construction.count,
    outcome: construction.outcome,
    error: construction.error,
    lanes: telling.lanes.list,
    steps,
    spans,
    lifelines: telling.lifelines.list,
    marks: placeMarks(occurrences, positions, steps),
    notices: noticesOf(trace, [...positions.keys()], telling.backgroundWrites),
  };
  foldSpans(story);
  return story;
}
