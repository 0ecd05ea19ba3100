import { titleOf } from '../../../tracer/story/step-cursor.ts';
import type { Story } from '../../../tracer/story/story.ts';
import { el } from '../dom.ts';
import type { RunModel } from '../run-model.ts';
import { formatNumber, plural } from '../text.ts';

/** What sets one construction apart from the others of its class. */
function factsOf(model: RunModel, construction: number): string[] {
  const { count, outcome, parent } = model.trace.constructions[construction]!;
  const findings = model.findingsIn(construction).length;
  return [
    count > 1 && `×${formatNumber(count)}`,
    parent !== undefined && `in ${titleOf(model.trace, parent)}`,
    outcome !== 'returned' && outcome,
    findings > 0 && plural(findings, 'finding'),
  ].filter((fact) => fact !== false);
}

function picker(
  label: string,
  options: [construction: number, text: string][],
  story: Story,
  onOpen: (construction: number) => void,
): HTMLElement {
  const select = el(
    'select',
    { 'aria-label': label, onchange: () => onOpen(Number(select.value)) },
    story.construction < 0 &&
      el('option', { selected: true, disabled: true }, 'Other constructions'),
    options.map(([value, text]) =>
      el('option', { value, selected: value === story.construction }, text),
    ),
  );
  return select;
}

/** Chooses among the different paths that constructions of the story's class took. */
export function pathPicker(
  model: RunModel,
  story: Story,
  onOpen: (construction: number) => void,
): HTMLElement | undefined {
  const { constructions } = model.trace;
  const siblings = model.constructionsOf[constructions[story.construction]?.class ?? -1] ?? [];
  const paths = siblings.filter((index) => constructions[index]!.kind === story.kind);
  if (paths.length < 2) return undefined;
  const describe = (construction: number, index: number): [number, string] => [
    construction,
    [`Path ${index + 1} of ${paths.length}`, ...factsOf(model, construction)].join(' · '),
  ];
  return picker('Path through this class', paths.map(describe), story, onOpen);
}

/** Chooses among all constructions, where there is no room for the class hierarchy. */
export function constructionPicker(
  model: RunModel,
  story: Story,
  onOpen: (construction: number) => void,
): HTMLElement | undefined {
  const options = model.trace.constructions.map((_, index): [number, string] => [
    index,
    [titleOf(model.trace, index), ...factsOf(model, index)].join(' · '),
  ]);
  const others = options.length - (story.construction < 0 ? 0 : 1);
  return others > 0 ? picker('Construction', options, story, onOpen) : undefined;
}
