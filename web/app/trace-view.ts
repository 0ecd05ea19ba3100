import type { Location, Observation } from '../../tracer/analysis/finding.ts';
import { describeEmptyRun, runNotes } from '../../tracer/report/run-notes.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { collapseButton } from './collapse.ts';
import { createPlayer } from './construction/player.ts';
import { createStage, type StageView } from './construction/stage.ts';
import { el, fill, type Mounted } from './dom.ts';
import { editorLink } from './editor-link.ts';
import { createFindingsPanel } from './findings/findings-panel.ts';
import type { Editing } from './findings/suggestion.ts';
import { icon } from './icons.ts';
import { bindKeys } from './keys.ts';
import { messageView } from './message.ts';
import { noticeList } from './notices.ts';
import { createOutline } from './outline/outline.ts';
import { createRunModel } from './run-model.ts';
import {
  adjacentFinding,
  carryOver,
  constructionAt,
  findingAt,
  markOf,
  type Position,
  resolveSelection,
  type Selection,
} from './selection.ts';
import './trace-view.css';

export interface TraceViewOptions {
  /** `stacked` suits a column beside an editor: findings on top, and a picker for the hierarchy. */
  layout?: 'full' | 'stacked';
  /** `false` leaves out the source pane. */
  source?: boolean;
  /** Gives each suggested edit an "Apply" button. */
  editing?: Editing;
  selection?: Selection;
  /** `at` is the step's place. `moved` says that the user went to another construction. */
  onSelect?(selection: Selection, at: Location | undefined, moved: boolean): void;
}

export interface TraceView extends Mounted {
  /** Shows a newer state of the run, at the same construction and step if they are still there. */
  update(trace: Trace): void;
  select(selection: Selection): void;
  /** Goes to the step at a place in the source, in any construction. Says whether there is one. */
  selectAt(file: string, line: number, column?: number): boolean;
}

function emptyRun(trace: Trace): HTMLElement {
  const text = prose(describeEmptyRun(trace));
  return messageView({ title: 'Nothing to show', text, actions: [noticeList(runNotes(trace))] });
}

/** The whole view of one trace: its findings, its classes and one construction at a time. */
export function mountTraceView(
  container: HTMLElement,
  trace: Trace,
  options: TraceViewOptions = {},
): TraceView {
  const { layout = 'full', source = true } = options;
  const lifetime = new AbortController();
  let model = createRunModel(trace);
  let position: Position | undefined;
  let view: StageView = 'timeline';

  // Beside an editor, the code is not on disk.
  const link = layout === 'full' ? editorLink : undefined;
  const grid = el('div', { class: 'trace-grid' });
  const player = createPlayer({
    link,
    source,
    inspect: true,
    onStep,
    onNextFinding: () => goToFinding(1),
    onPickElsewhere: selectAt,
  });
  const stage = createStage({
    player: player.element,
    sidebarToggle: collapseButton(grid, 'Sidebar', [icon('sidebar')]),
    pickAny: layout === 'stacked',
    onSelect: open,
    onView,
  });
  const findings = createFindingsPanel({
    onOpen: openFinding,
    onPlace,
    onObservation,
    link,
    editing: options.editing,
  });
  const outline =
    layout === 'full' ? createOutline((construction) => open({ construction })) : undefined;
  fill(grid, findings.element, stage.element, outline?.element);
  const root = el('div', { class: `trace-view ${layout}` });

  function announce(moved = false, at?: Location): void {
    if (!position) return;
    const { story, step, finding } = position;
    const construction = story.construction < 0 ? undefined : story.construction;
    findings.select(finding);
    options.onSelect?.({ construction, step, finding, view }, at ?? story.steps[step]?.at, moved);
  }

  function show(selection: Selection, { byUser = false, keep = false } = {}): void {
    const before = position?.story;
    position = resolveSelection(model, selection);
    if (!position) return fill(root, emptyRun(model.trace));
    if (!grid.isConnected) fill(root, grid);
    const { story, step } = position;
    view = selection.view ?? view;
    if (story !== before) stage.show(model, story);
    stage.setView(view);
    if (story !== before) player.show(model, story, step, keep && story.title === before?.title);
    if (position.finding !== undefined && !keep) player.setFinding(position.finding);
    if (!keep || story === before) player.setStep(step);
    announce(byUser && story !== before);
    outline?.select(story.construction);
  }

  function open(selection: Selection): void {
    show(selection, { byUser: true });
    // In one column the construction may be far from what was clicked.
    if (outline?.element.contains(document.activeElement))
      stage.element.scrollIntoView({ block: 'nearest' });
  }

  function onStep(step: number): void {
    if (!position) return;
    position = { ...position, step, finding: findingAt(position.story, step, position.finding) };
    announce();
  }

  function onView(next: StageView): void {
    if (!position) return;
    view = next;
    stage.setView(view);
    player.setStep(position.step);
    announce();
  }

  function openFinding(finding: number): void {
    const isHere = position && markOf(position.story, finding);
    open({
      finding,
      construction: isHere ? position?.story.construction : undefined,
      view: 'timeline',
    });
  }

  function goToFinding(direction: 1 | -1): void {
    const finding = position && adjacentFinding(position, findings.listed(), direction);
    if (finding !== undefined) openFinding(finding);
  }

  function onObservation(observation: Observation): void {
    const { construction } = observation.occurrences[0]!;
    const index = model.analysis.observations.indexOf(observation);
    const mark = model.story(construction).observations.find((each) => each.observation === index);
    open({ construction, step: mark?.step, view: 'timeline' });
  }

  function onPlace(finding: number, at: Location): void {
    openFinding(finding);
    if (!position) return;
    const { story } = position;
    const step = markOf(story, finding)?.otherStep;
    if (story.steps[step ?? -1]?.at?.line === at.line) return player.go(step!);
    if (player.goToPlace(at.file, at.line, at.column)) return;
    player.showPlace(at);
    announce(false, at);
  }

  function selectAt(file: string, line: number, column?: number): boolean {
    if (!position) return false;
    if (player.goToPlace(file, line, column)) return true;
    const construction = constructionAt(model, file, line);
    if (construction === undefined) return false;
    open({ construction });
    player.goToPlace(file, line, column);
    return true;
  }

  function showModel(selection: Selection, keep: boolean): void {
    findings.setModel(model);
    outline?.setModel(model);
    show(selection, { keep });
  }

  bindKeys(
    {
      ...player.keys,
      n: () => goToFinding(1),
      p: () => goToFinding(-1),
      l: () => onView(view === 'timeline' ? 'languages' : 'timeline'),
      '/': () => outline?.focusSearch(),
    },
    lifetime.signal,
    () => position !== undefined,
  );
  container.append(root);
  showModel(options.selection ?? {}, false);

  return {
    update(next) {
      const previous = model;
      model = createRunModel(next);
      showModel(position ? carryOver(position, previous, model) : {}, true);
    },
    select: (selection) => show(selection),
    selectAt,
    destroy() {
      lifetime.abort();
      player.destroy();
      outline?.destroy();
      root.remove();
    },
  };
}
