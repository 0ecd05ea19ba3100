import fc from 'fast-check';
import type { Finding } from '../../tracer/analysis/finding.ts';
import type { Span, Story } from '../../tracer/story/story.ts';

export type Action =
  | { open: Span['kind']; lane: number; label: string; folded?: boolean }
  | { close: true }
  | { write: number; value?: string }
  | { read: number; early?: boolean };

/** A well-formed story of three lanes and six fields, with a finding for each early read. */
export function storyFrom(actions: Action[]) {
  const story: Story = {
    construction: 0,
    kind: 'instance',
    className: 'Leaf',
    title: 'new Leaf',
    count: 1,
    outcome: 'returned',
    lanes: ['Root', 'Middle', 'Leaf'].map((name) => ({ name, kind: 'traced' })),
    steps: [],
    spans: [],
    lifelines: [...'abcdef'].map((name) => ({ name, changes: [], reads: [] })),
    marks: [],
    observations: [],
    breaks: [],
    waits: [],
    notices: [],
  };
  const findings: Finding[] = [];
  const open: number[] = [];
  const add = (kind, lifeline?) =>
    story.steps.push({ kind, label: kind, sentence: `${kind}.`, span: open.at(-1), lifeline }) - 1;
  const close = () => (story.spans[open.pop()!].end = story.steps.length - 1);

  for (const action of [{ open: 'constructor', lane: 2, label: 'constructor' }, ...actions]) {
    if ('open' in action) {
      const { open: kind, lane, label, folded = false } = action;
      const start = story.steps.length;
      const span = { kind, lane, label, start, end: start, parent: open.at(-1) };
      open.push(
        story.spans.push({ ...span, threw: false, virtual: false, startsFolded: folded }) - 1,
      );
      add('enter');
    } else if ('close' in action) {
      if (open.length > 1) close();
    } else if ('write' in action) {
      const { write, value } = action;
      const step = add('write', write);
      story.lifelines[write].changes.push({ step, state: value ? 'set' : 'unset', value });
    } else {
      const step = add('read', action.read);
      const { reads, name } = story.lifelines[action.read];
      reads.push({ step });
      if (!action.early) continue;
      const finding = {
        kind: 'read-before-init',
        severity: 'error',
        field: name,
        message: 'Early.',
        labels: {
          main: `\`${name}\` is read here, before it is set`,
          other: 'It is set only here',
        },
      };
      story.marks.push({ finding: findings.push(finding) - 1, step, lifeline: action.read });
    }
  }
  while (open.length > 0) close();
  for (const mark of story.marks) {
    mark.otherStep = story.lifelines[mark.lifeline].changes.find(
      ({ step }) => step > mark.step,
    )?.step;
  }
  return { story, findings };
}

const text = fc.stringMatching(/^[a-z]{1,20}$/);
const field = fc.nat(5);

export const anyStory = fc
  .array(
    fc.oneof(
      fc.record({
        open: fc.constantFrom('constructor', 'super', 'body', 'call', 'construction'),
        lane: fc.nat(2),
        label: text,
        folded: fc.boolean(),
      }),
      fc.constant({ close: true }),
      fc.record({ write: field, value: fc.option(text, { nil: undefined }) }),
      fc.record({ read: field, early: fc.boolean() }),
    ),
    { maxLength: 60, size: 'max' },
  )
  .map(storyFrom);
