/** A history as a story: one lifeline, under the calls that led to each of its events. */
import { functionWords, type PlacedEvent, siteWords } from '../analysis/history/event.ts';
import { isChange } from '../analysis/history/fold.ts';
import type { AnsweredHistory, Inquiry } from '../analysis/history/histories.ts';
import { locationOf } from '../analysis/lookup.ts';
import type { Caller, Site, Trace } from '../trace/format.ts';
import { type LaneOf, openCalls, ownerOf, wordsOf } from './callers.ts';
import { Draft } from './draft.ts';
import { shareWords } from './history-words.ts';
import { emptyStory, type Lane, type Lifeline, type Story, type StoryStep } from './story.ts';
import { capitalized, code, formatNumber, valueWords } from './words.ts';

const isConstruction = (trace: Trace, { site, calls }: PlacedEvent): boolean =>
  [site ?? -1, ...calls.map((call) => call.site)].some((index) =>
    ['constructor', 'field', 'parameter-property'].includes(trace.sites[index]?.kind ?? ''),
  );

function stepWords(
  event: PlacedEvent,
  member: string,
): Pick<StoryStep, 'kind' | 'label'> & { deed: string } {
  const { op, value, last, empty, count, failed } = event;
  const times = count > 1 ? ` ×${formatNumber(count)}` : '';
  const repeats =
    count > 1
      ? `, ${formatNumber(count)} times in all${last ? `, last with ${valueWords(last)}` : ''}`
      : '';
  const name = code(member);
  const kind = op === 'read' ? 'read' : op === 'declare' ? 'define' : 'write';
  const words = (label: string, deed: string): ReturnType<typeof stepWords> => ({
    kind,
    label: label + times,
    deed: deed + repeats,
  });
  if (failed) return words(`${op} ${member} fails`, `fails to ${op} ${name}`);
  if (op === 'delete') return words(`delete ${member}`, `deletes ${name}`);
  if (op !== 'read')
    return words(
      `${member} = ${value ?? '…'}`,
      `sets ${name}${value ? ` to ${valueWords(value)}` : ''}`,
    );
  const isMissing = empty === 'absent' || empty === 'uninitialized';
  const state = isMissing
    ? ', which does not exist'
    : value
      ? `, and gets ${valueWords(value)}`
      : '';
  return words(`read ${member}`, `reads ${name}${state}`);
}

class HistoryBuilder {
  readonly story: Story;
  readonly #draft: Draft;
  readonly #lifeline: Lifeline;
  /** The calls whose spans are open. */
  #open: Caller[] = [];
  /** Where the top level that has an open span is. */
  #file: string | undefined;

  constructor(
    readonly trace: Trace,
    readonly history: AnsweredHistory,
    member: string,
  ) {
    const { subject, owners, count, answer } = history;
    const share = shareWords(history);
    this.#lifeline = { name: member, changes: [], reads: [] };
    this.story = {
      ...emptyStory(),
      className: owners[0] ?? subject,
      title: `History of ${subject}${share && `, ${share}`}`,
      count,
      answer: answer.sentences,
      lifelines: [this.#lifeline],
    };
    this.#draft = new Draft(this.story.steps, this.story.spans);
    // Base first, as in every story, and only the classes that take part.
    const sites = [
      ...history.events.flatMap(({ site, calls }) => [site, ...calls.map((call) => call.site)]),
      answer.missed,
    ];
    const involved = new Set(
      sites.map((site) => site !== undefined && ownerOf(trace, trace.sites[site]!)),
    );
    for (const name of owners.toReversed()) if (involved.has(name)) this.#laneNamed(name, 'traced');
  }

  #laneNamed(name: string, kind: Lane['kind'], at?: Lane['at']): number {
    const { lanes } = this.story;
    const known = lanes.findIndex((lane) => lane.name === name && lane.kind === kind);
    const lane = known >= 0 ? known : lanes.push({ name, kind }) - 1;
    if (at) lanes[lane]!.at ??= at;
    return lane;
  }

  readonly #laneOf: LaneOf = (site: Site) => {
    const name = ownerOf(this.trace, site);
    return name !== undefined && this.history.owners.includes(name)
      ? { lane: this.#laneNamed(name, 'traced', locationOf(this.trace, site.owner!)), isOwn: true }
      : { lane: this.#laneNamed('other code', 'outside'), isOwn: false };
  };

  #closeDownTo(depth: number): void {
    while (this.#draft.depth > depth) this.#draft.close();
    this.#open.length = Math.min(this.#open.length, depth);
    this.#file = undefined;
  }

  #break(label: string): void {
    this.#closeDownTo(0);
    this.story.breaks.push({ step: this.story.steps.length, label });
  }

  /** Code outside any function still needs a bar to stand on. */
  #openBar({ site, at }: PlacedEvent): void {
    const field = this.trace.sites[site ?? -1]?.kind === 'field';
    if (!field && at && this.#file === at.file) return;
    this.#closeDownTo(0);
    if (field) return openCalls(this.#draft, this.trace, [{ site: site! }], this.#laneOf);
    const [label, actor] = at
      ? ['top level', `the top level of ${code(at.file)}`]
      : ['not traced', 'code that is not traced'];
    this.#draft.open(
      {
        kind: at ? 'module' : 'untraced',
        label,
        lane: this.#laneNamed('other code', 'outside'),
        at,
        virtual: false,
      },
      { actor },
      { kind: 'enter', label, sentence: `${capitalized(actor)} runs.`, at },
    );
    this.#file = at?.file;
  }

  #enter(event: PlacedEvent): void {
    const { calls } = event;
    if (calls.length === 0) return this.#openBar(event);
    const differs = calls.findIndex(({ site }, depth) => this.#open[depth]?.site !== site);
    const shared = differs < 0 ? calls.length : differs;
    this.#closeDownTo(shared);
    openCalls(this.#draft, this.trace, calls.slice(shared), this.#laneOf);
    this.#open = [...calls];
  }

  addEvent(event: PlacedEvent, previous: PlacedEvent | undefined): void {
    const { trace, history } = this;
    const { site, op, value, empty, at, accessor } = event;
    const isBuilt = previous && isConstruction(trace, previous) && !isConstruction(trace, event);
    if (event.later) this.#break(event.calls[0]?.resumed ? 'await' : 'later');
    else if (isBuilt && at) this.#break(history.kind === 'static' ? 'defined' : 'constructed');
    this.#enter(event);

    const step = this.story.steps.length;
    const { changes, reads } = this.#lifeline;
    const isUnset = empty !== undefined && empty !== 'null';
    // What a first read finds was there before the story began.
    const isNews =
      isChange(event) || (changes.length === 0 && value !== undefined && empty !== 'absent');
    if (isNews)
      changes.push({
        step,
        state: isUnset ? 'unset' : 'set',
        value: event.last ?? value,
        ...(accessor && { accessor }),
      });
    if (op === 'read') reads.push({ step, value });
    else if (site !== undefined && this.#laneOf(trace.sites[site]!).isOwn)
      this.#lifeline.lane ??= this.#laneOf(trace.sites[site]!).lane;

    const { deed, ...words } = stepWords(event, this.#lifeline.name);
    const isField = trace.sites[site ?? -1]?.kind === 'field';
    const actor = isField
      ? siteWords(trace, site!).replace(/^its/, 'the')
      : this.#draft.innermost!.actor;
    const remark = history.answer.remarks.get(event);
    this.#draft.add({
      ...words,
      sentence: `${capitalized(actor)} ${deed}.`,
      at,
      lifeline: 0,
      value,
      remark,
    });
  }

  /** The code that would have set the member. */
  addMissed(index: number): void {
    const { trace } = this;
    const { within = index } = trace.sites[index]!;
    const { lane, isOwn } = this.#laneOf(trace.sites[within]!);
    const isCode = within !== index || trace.sites[index]!.kind === 'field';
    const label = isCode ? wordsOf(trace, within, '', isOwn).spanLabel : 'top level';
    const actor = isCode ? functionWords(trace, within) : 'the top level';
    const at = locationOf(trace, index);
    const { name } = this.#lifeline;
    this.#break('not reached');
    this.#lifeline.missed = this.story.steps.length;
    this.#draft.open(
      { kind: 'missed', label, lane, at, virtual: false },
      { actor },
      {
        kind: 'missed',
        label: `${label} would set ${name}`,
        sentence: `${capitalized(actor)} would set ${code(name)} here, but that did not happen.`,
        remark: 'Would have set it',
        at,
        lifeline: 0,
      },
    );
  }

  finish(): Story {
    this.#closeDownTo(0);
    return this.story;
  }
}

function historyStory(trace: Trace, history: AnsweredHistory, member: string): Story {
  const builder = new HistoryBuilder(trace, history, member);
  history.events.forEach((event, index) => builder.addEvent(event, history.events[index - 1]));
  if (history.answer.missed !== undefined) builder.addMissed(history.answer.missed);
  return builder.finish();
}

export const historyStories = (
  trace: Trace,
  { histories, member }: Inquiry,
  start: number,
  end: number,
): Story[] => histories.slice(start, end).map((history) => historyStory(trace, history, member));
