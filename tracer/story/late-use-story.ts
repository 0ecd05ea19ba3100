/** An object's story past its constructor: a use of a member that holds nothing, and the write that comes too late. */
import type { Analysis, Finding, Location } from '../analysis/finding.ts';
import { isStatic } from '../analysis/late-uses.ts';
import { locationOf } from '../analysis/lookup.ts';
import type { Caller, LateUse, LateWrite, Site, Trace } from '../trace/format.ts';
import { buildStory } from './build.ts';
import { addThrow, openCalls, ownerOf, unwindToCatch, wordsOf, type LaneOf } from './callers.ts';
import { chainOf } from './chain.ts';
import { Draft } from './draft.ts';
import { Lanes } from './lanes.ts';
import { emptyStory, type Lane, type Lifeline, type Story } from './story.ts';
import { capitalized, code, valueWords } from './words.ts';

/** More of a constructor's async calls than this would crowd out the one that matters. */
const MOST_WAITS = 2;

const isSameStart = (a: Location | undefined, b: Location | undefined): boolean =>
  !!a && !!b && a.file === b.file && a.line === b.line && a.column === b.column;

class LateUseBuilder {
  readonly story: Story;
  readonly #draft: Draft;
  readonly #lifeline: Lifeline;
  readonly lifeline: number;

  constructor(
    readonly trace: Trace,
    readonly finding: Finding,
    readonly use: LateUse,
    start: Story,
  ) {
    this.story = start;
    this.#draft = new Draft(start.steps, start.spans);
    const { lifelines } = start;
    const known = lifelines.findIndex(({ name }) => name === use.member);
    this.lifeline =
      known >= 0 ? known : lifelines.push({ name: use.member, changes: [], reads: [] }) - 1;
    this.#lifeline = lifelines[this.lifeline]!;
  }

  #laneNamed(name: string, kind: Lane['kind']): number {
    const { lanes } = this.story;
    const known = lanes.findIndex((lane) => lane.name === name && lane.kind === kind);
    return known >= 0 ? known : lanes.push({ name, kind }) - 1;
  }

  readonly #laneOf: LaneOf = ({ owner }) => {
    const at = owner === undefined ? undefined : locationOf(this.trace, owner);
    const lane = this.story.lanes.findIndex((each) => isSameStart(each.at, at));
    return lane >= 0
      ? { lane, isOwn: true }
      : { lane: this.#laneNamed('other code', 'outside'), isOwn: false };
  };

  #break(label: string): void {
    this.story.breaks.push({ step: this.story.steps.length, label });
  }

  #closeAll(threw = false): void {
    while (this.#draft.depth > 0) this.#draft.close(threw);
  }

  /** Code outside any function still needs a bar to stand on. */
  #open(calls: Caller[], at: Location | undefined, laneOf = this.#laneOf): void {
    if (calls.length > 0) return openCalls(this.#draft, this.trace, calls, laneOf);
    const [label, actor] = at
      ? ['top level', `the top level of ${code(at.file)}`]
      : ['not traced', 'code that is not traced'];
    const lane = this.#laneNamed('other code', 'outside');
    this.#draft.open(
      { kind: at ? 'module' : 'untraced', label, lane, at, virtual: false },
      { actor },
      { kind: 'enter', label, sentence: `${capitalized(actor)} goes on.`, at },
    );
  }

  /** The async calls that the construction left waiting. `writer` comes first. */
  addWaits(writer: number | undefined): void {
    const at = writer === undefined ? undefined : locationOf(this.trace, writer);
    const paused = this.story.spans.filter((span) => span.paused);
    const own = paused.filter((span) => isSameStart(span.at, at)).slice(0, 1);
    for (const { label, end } of own.length > 0 ? own : paused.slice(0, MOST_WAITS)) {
      const lane = this.#laneNamed('async work', 'pending');
      this.story.waits.push({ label: `${label} waits`, lane, start: end, writes: own.length > 0 });
    }
  }

  addUse(): number {
    const { use, finding } = this;
    if (!use.lacks) this.#break(isStatic(this.trace, use) ? 'defined' : 'constructed');
    if (use.calls[0]?.resumed) this.#break('await');
    this.#open(use.calls, finding.at);
    const step = this.story.steps.length;
    const value = use.found === 'null' ? 'null' : 'undefined';
    const state = use.found === 'absent' ? 'does not exist' : `holds ${code(value)}`;
    if (use.found !== 'absent' && this.#lifeline.changes.length === 0)
      this.#lifeline.changes.push({ step, state: value === 'null' ? 'set' : 'unset', value });
    this.#lifeline.reads.push({ step, value });
    this.#draft.add({
      kind: 'read',
      label: `read ${use.member}`,
      sentence: `${capitalized(this.#draft.innermost!.actor)} reads ${code(use.member)}, which ${use.lacks ? '' : 'still '}${state}.`,
      at: finding.at,
      lifeline: this.lifeline,
      value,
    });
    const throws = use.threw === true || finding.labels.thrown !== undefined;
    if (throws) {
      addThrow(this.#draft, finding, use.error);
      Object.assign(this.story, { outcome: 'threw', error: use.error });
    }
    // A program that ends well has caught it at its top level.
    const goesOn = use.calls.length === 0 && this.trace.run.exitCode === 0;
    this.#closeAll(throws && !unwindToCatch(this.#draft, use.calls, 0) && !goesOn);
    return step;
  }

  addWrite({ site, value, calls, sameTurn }: LateWrite): number {
    const resumes = calls[0]?.resumed === true;
    if (!sameTurn) this.#break(resumes ? 'await' : 'later turn');
    const wait = this.story.waits.find(({ writes }) => writes);
    if (wait && resumes) wait.end = this.story.steps.length;
    const at = site === undefined ? undefined : locationOf(this.trace, site);
    const resumed = resumes ? this.trace.sites[calls[0]!.site] : undefined;
    this.#open(calls, at, (caller: Site) =>
      caller === resumed
        ? { lane: this.#laneNamed('async work', 'pending'), isOwn: wait !== undefined }
        : this.#laneOf(caller),
    );
    const step = this.story.steps.length;
    const { member } = this.use;
    const actor = at ? this.#draft.innermost!.actor : 'code that is not traced';
    this.#lifeline.changes.push({ step, state: 'set', value });
    this.#lifeline.lane ??= this.#ownerLane();
    this.#draft.add({
      kind: 'write',
      label: `${member} = ${value}`,
      sentence: `${capitalized(actor)} sets ${code(member)} to ${valueWords(value)}.`,
      at,
      lifeline: this.lifeline,
      value,
    });
    this.#closeAll();
    return step;
  }

  #ownerLane(): number | undefined {
    const site = this.trace.sites[this.use.declarations[0] ?? -1];
    const found = site && this.#laneOf(site);
    return found?.isOwn ? found.lane : undefined;
  }

  /** The code that would have set the member. */
  addMissedWrite(index: number): number {
    const { trace, use, story } = this;
    const site = trace.sites[index]!;
    const own = this.#laneOf(site);
    const wait = story.waits.find(({ writes }) => writes);
    const words =
      site.within === undefined ? undefined : wordsOf(trace, site.within, '', own.isOwn);
    const actor = words?.actor ?? `${code(ownerOf(trace, site) ?? story.className)}'s constructor`;
    const name = words?.spanLabel ?? 'constructor';
    const label = wait ? `rest of ${name}` : use.lacks ? `${name} never ran` : name;
    const at = locationOf(trace, index);
    const reason = use.lacks ? 'it never ran for this object' : 'it has not got there';
    const step = story.steps.length;
    if (wait) wait.end = step;
    this.#draft.open(
      { kind: 'missed', label, lane: wait?.lane ?? own.lane, at, virtual: false },
      { actor },
      {
        kind: 'missed',
        label: `${name} would set ${use.member}`,
        sentence: `${capitalized(actor)} would set ${code(use.member)} here, but ${reason}.`,
        at,
        lifeline: this.lifeline,
      },
    );
    this.#closeAll();
    this.#lifeline.missed = step;
    return step;
  }

  addUnreached(index: number): number {
    this.#break('not reached');
    return this.addMissedWrite(index);
  }
}

/** The declaration or write that the finding names as its other half, if that would give a value. */
function missedSiteOf(trace: Trace, { related }: Finding, use: LateUse): number | undefined {
  const sites = [...(use.lacks ?? []), ...use.declarations].filter((site) => {
    const { bare, ambient, name } = trace.sites[site]!;
    return use.lacks?.includes(site) ? name === use.member : !bare && !ambient;
  });
  return sites.find((site) => isSameStart(locationOf(trace, site), related[0]?.at));
}

function startOf(trace: Trace, analysis: Analysis, use: LateUse): Story {
  const className = trace.classes[use.class]!.name;
  const notice = 'After construction, the trace holds only this use and the first write after it.';
  if (use.lacks || use.construction === undefined) {
    const title = use.lacks
      ? `${className} without its constructor`
      : `${className} after ${isStatic(trace, use) ? 'its definition' : 'construction'}`;
    const lanes = new Lanes(trace, chainOf(trace, use.class)).list;
    return { ...emptyStory(), className, title, lanes };
  }
  const story = buildStory(trace, analysis, use.construction);
  const title = `${story.title}, and later`;
  const notices = [...story.notices, notice];
  return { ...story, construction: -1, title, marks: [], notices, outcome: 'returned' };
}

export function lateUseStory(trace: Trace, analysis: Analysis, index: number): Story {
  const finding = analysis.findings[index]!;
  const use = trace.lateUses![finding.lateUse!]!;
  const builder = new LateUseBuilder(trace, finding, use, startOf(trace, analysis, use));
  const { story, lifeline } = builder;
  const missed = missedSiteOf(trace, finding, use);
  let step: number;
  let otherStep: number | undefined;
  if (use.lacks) {
    if (missed !== undefined) otherStep = builder.addMissedWrite(missed);
    step = builder.addUse();
  } else {
    builder.addWaits(use.write ? use.write.calls[0]?.site : trace.sites[missed ?? -1]?.within);
    step = builder.addUse();
    if (use.write) otherStep = builder.addWrite(use.write);
    else if (missed !== undefined) otherStep = builder.addUnreached(missed);
  }
  return { ...story, count: use.count, marks: [{ finding: index, step, otherStep, lifeline }] };
}
