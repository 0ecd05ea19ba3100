import type { Location, Observation } from '../../tracer/analysis/finding.ts';
import { describeEmptyRun, runNotes } from '../../tracer/report/run-notes.ts';
import type { Story } from '../../tracer/story/story.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { OverviewView } from '../overview/view.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { collapseButton } from './collapse.ts';
import { createHistoryPanel, historyOfMember } from './construction/history-panel.ts';
import { createPlayer } from './construction/player.ts';
import { createStage } from './construction/stage.ts';
import { el, fill, type Mounted } from './dom.ts';
import { editorLink } from './editor-link.ts';
import type { Filters } from './findings/filters.ts';
import { createFindingsPanel } from './findings/findings-panel.ts';
import type { Editing } from './findings/suggestion.ts';
import { icon } from './icons.ts';
import { keepingPlace } from './keep-place.ts';
import { bindKeys, type KeyMap } from './keys.ts';
import { messageView } from './message.ts';
import { noticeList } from './notices.ts';
import { createOutline } from './outline/outline.ts';
import { createRunModel } from './run-model.ts';
import {
  adjacentFinding,
  carryOver,
  constructionAt,
  findingAt,
  indexOfFinding,
  markOf,
  type Position,
  resolveSelection,
  type Selection,
  selectionOf,
  type View,
} from './selection.ts';
import { toast } from './shell/toast.ts';
import './trace-view.css';

/** All that a reader has chosen. */
export interface ViewState extends Selection {
  filters?: Filters;
  search?: string;
}

export interface TraceViewOptions {
  /** `stacked` suits a column beside an editor: findings on top, and a picker for the hierarchy. */
  layout?: 'full' | 'stacked';
  /** `false` leaves out the source pane. */
  source?: boolean;
  /** Gives each suggested edit an "Apply" button. */
  editing?: Editing;
  state?: ViewState;
  /** `at` is the step's place. `moved` says that the user has left a place that Back should return to. */
  onSelect?(state: ViewState, at: Location | undefined, moved: boolean): void;
}

export interface TraceView extends Mounted {
  /** Shows a newer state of the run, and leaves the reader where they are. */
  update(trace: Trace): void;
  select(state: ViewState): void;
  /** Goes to the step at a place in the source, in any construction. Says whether there is one. */
  selectAt(file: string, line: number, column?: number): boolean;
  /** Says that the run may have gone on unseen since this time, or with `undefined`, that it has not. */
  setStale(since: Date | undefined): void;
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
  /** The story that the player has. A large one is laid out only when its timeline is asked for. */
  let played: Story | undefined;
  /** The reader has chosen nothing yet, so a run's first finding may take the stage. */
  let isUntouched = true;
  /** The reader has stepped away from where they arrived. */
  let hasStepped = false;

  // Beside an editor, the code is not on disk.
  const link = layout === 'full' ? editorLink : undefined;
  const grid = el('div', { class: 'trace-grid' });
  const player = createPlayer({
    link,
    source,
    inspect: true,
    onStep,
    onNextFinding: () => goToFinding(1),
    onMember: openMember,
    onPickElsewhere: selectAt,
  });
  const overview = new OverviewView({
    onMember: openMember,
    onStep: (step) => stay({ step, member: undefined, view: 'timeline' }),
  });
  const history = createHistoryPanel(open);
  const stage = createStage({
    history: history.element,
    player: player.element,
    overview: overview.element,
    sidebarToggle: collapseButton(grid, 'Sidebar', [icon('sidebar')]),
    pickAny: layout === 'stacked',
    onOpen: (construction) => openElsewhere({ construction }),
    onStay: stay,
  });
  const findings = createFindingsPanel({
    onOpen: openFinding,
    onFilter: () => announce(),
    onPlace,
    onObservation,
    link,
    editing: options.editing,
  });
  const outline = layout === 'full' ? createOutline(openElsewhere, () => announce()) : undefined;
  fill(grid, findings.element, stage.element, outline?.element);
  const root = el('div', { class: `trace-view ${layout}` });

  function announce(moved = false, at?: Location): void {
    if (!position) return;
    const { story, step, finding, view } = position;
    findings.select(finding);
    stage.setPosition(position);
    const state = {
      ...selectionOf(model, position),
      filters: findings.filters(),
      search: outline?.search(),
    };
    options.onSelect?.(
      state,
      at ?? (view === 'overview' ? undefined : story.steps[step]?.at),
      moved,
    );
  }

  function play({ story, step, finding, member }: Position, keep: boolean): void {
    const isKept = keep && story.title === played?.title;
    if (story !== played) player.show(model, story, step, isKept);
    played = story;
    player.setMember(member);
    if (finding !== undefined && markOf(story, finding)) player.setFinding(finding, isKept);
    if (!isKept) player.setStep(step);
  }

  function show(selection: Selection, { byUser = false, keep = false } = {}): void {
    const before = position;
    position = resolveSelection(model, selection);
    if (!position) return fill(root, emptyRun(model.trace));
    if (!grid.isConnected) fill(root, grid);
    const { story, view } = position;
    const stageHadFocus = stage.element.contains(document.activeElement);
    if (story !== before?.story) stage.show(model, story);
    stage.setView(position, stageHadFocus);
    history.show(model, position);
    if (view === 'overview') overview.show(story, model.analysis.findings, { keep });
    else play(position, keep);
    if (!keep) hasStepped = false;
    const isElsewhere = (['story', 'step', 'finding', 'member', 'view'] as const).some(
      (part) => position![part] !== before?.[part],
    );
    announce(byUser && isElsewhere);
    outline?.select(story, model.analysis.findings[position.finding ?? -1], !keep);
  }

  function open(selection: Selection): void {
    isUntouched = false;
    show(selection, { byUser: true });
    // In one column the construction may be far from what was clicked.
    if (outline?.element.contains(document.activeElement))
      stage.element.scrollIntoView({ block: 'nearest' });
  }

  /** Goes to another story. Someone who compares languages goes on doing so. */
  function openElsewhere(selection: Selection): void {
    const compares = position?.view === 'languages' && selection.finding === undefined;
    const view = compares && selection.view !== 'timeline' ? 'languages' : selection.view;
    open({ finding: position?.finding, ...selection, view });
  }

  /** Changes part of the selection, in the same story. */
  function stay(change: Selection): void {
    if (position) open({ ...selectionOf(model, position), ...change });
  }

  function openMember(member: string, step?: number): void {
    if (!position || position.history !== undefined) return;
    const { inquiry, nth } = historyOfMember(model, position, member) ?? {};
    if (inquiry?.isWhole && inquiry.histories.length > 0) open({ history: inquiry.name, nth });
    else stay({ member, step, view: 'timeline' });
  }

  function onStep(step: number): void {
    if (!position || step === position.step) return;
    const finding = findingAt(position.story, step, position.finding);
    position = { ...position, step, finding };
    announce(!hasStepped);
    [isUntouched, hasStepped] = [false, true];
  }

  function openFinding(finding: number): void {
    const isHere = position && markOf(position.story, finding);
    open({ finding, construction: isHere ? position?.story.construction : undefined });
  }

  function goToFinding(direction: 1 | -1): void {
    const finding = position && adjacentFinding(position, findings.listed(), direction);
    if (finding !== undefined) openFinding(finding);
  }

  function onObservation(observation: Observation): void {
    const { construction } = observation.occurrences[0]!;
    const index = model.analysis.observations.indexOf(observation);
    const mark = model.story(construction).observations.find((each) => each.observation === index);
    openElsewhere({ construction, step: mark?.step, view: 'timeline' });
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

  function leaveOverview(): void {
    if (position?.view === 'overview') stay({ view: 'timeline' });
  }

  function selectAt(file: string, line: number, column?: number): boolean {
    if (!position) return false;
    const construction = constructionAt(model, file, line);
    if (construction !== undefined) leaveOverview();
    if (position.view !== 'overview' && player.goToPlace(file, line, column)) return true;
    if (construction === undefined) return false;
    openElsewhere({ construction, view: 'timeline' });
    player.goToPlace(file, line, column);
    return true;
  }

  function select({ filters, search, ...selection }: ViewState): void {
    findings.setFilters(filters ?? {});
    outline?.setSearch(search ?? '');
    const { finding, construction } = selection;
    if (finding !== undefined && indexOfFinding(model, finding) === undefined)
      toast('info', 'The finding that this address names is not in this run.');
    isUntouched &&= finding === undefined && construction === undefined;
    const hasHistory = selection.history !== undefined || !!model.trace.followed?.histories.length;
    const first = construction === undefined && !hasHistory ? findings.listed()[0] : undefined;
    show({ ...selection, finding: finding ?? first });
  }

  function showModel(): void {
    findings.setModel(model);
    outline?.setModel(model);
  }

  const toggleView = (view: View): void =>
    stay({ view: position?.view === view ? 'timeline' : view });
  const timelineKeys: KeyMap = {};
  for (const [key, action] of Object.entries(player.keys)) {
    timelineKeys[key] = () => {
      leaveOverview();
      action();
    };
  }
  bindKeys(
    {
      ...timelineKeys,
      n: () => goToFinding(1),
      p: () => goToFinding(-1),
      o: () => toggleView('overview'),
      l: () => toggleView('languages'),
      '/': () => outline?.focusSearch(),
    },
    lifetime.signal,
    () => position !== undefined,
  );
  container.append(root);
  showModel();
  select(options.state ?? {});

  return {
    update(next) {
      const previous = model;
      model = createRunModel(next);
      const hasNews = model.trace.followed?.histories.length
        ? position?.history === undefined
        : position?.finding === undefined && model.analysis.findings.length > 0;
      const isNews = isUntouched && hasNews;
      const selection = position && !isNews ? carryOver(position, previous, model) : {};
      keepingPlace(root, () => {
        showModel();
        show(selection, { keep: !isNews });
      });
    },
    select,
    selectAt,
    setStale: findings.setStale,
    destroy() {
      lifetime.abort();
      player.destroy();
      overview.destroy();
      outline?.destroy();
      root.remove();
    },
  };
}
