/**
 * Turns the watched constructions in progress into recorded ones. What every run of their constructors
 * does has not been logged, so it is made up for from the classes and from the objects as they are now.
 */
import { findLast, forEach } from '../builtins.ts';
import { membersOf } from '../inspect/classes.ts';
import { Found, isData, ownDescriptor } from '../inspect/peek.ts';
import { SOME_FUNCTION, UNSEEN } from '../inspect/preview.ts';
import { beginConstruction } from '../record/constructions.ts';
import { lastStore, logPendingFrames, push, record, valueFlags } from '../record/log.ts';
import {
  type ActiveConstruction,
  constructionOf,
  Flag,
  type Frame,
  linkFrame,
  Stage,
  state,
} from '../record/state.ts';
import type { LiveSite } from '../sites.ts';

/** A class that is interrupted this often is always recorded. */
const MAX_INTERRUPTIONS = 8;

/** `isCertain`: the store has run, whatever the object holds. */
function makeUpStore(construction: ActiveConstruction, site: LiveSite, isCertain: boolean): void {
  const { object } = construction;
  const { key, kind, facts } = site;
  // An `accessor` field keeps its value in a private member.
  const isPrivate = site.isPrivate || facts.accessor;
  if (key === undefined || facts.static || facts.ambient) return;
  const descriptor = object && !isPrivate ? ownDescriptor(object, key) : undefined;
  const earlier = lastStore(construction, key);
  if (isPrivate ? !isCertain : !descriptor || !isData(descriptor) || (earlier && !isCertain))
    return;
  // Only the last store's value is still there.
  if (earlier && !earlier.site!.facts.bare) earlier.value = UNSEEN;
  const value: unknown = facts.bare ? undefined : isPrivate ? UNSEEN : descriptor!.value;
  record(
    kind === 'write' ? 'write' : 'define',
    Flag.Descriptive | valueFlags(value),
    Found.Absent,
    site,
    construction,
    key,
    value,
  );
}

/** The unconditional writes, and the fields that a compiler has moved into the body. */
function makeUpBody(
  construction: ActiveConstruction,
  classSite: LiveSite,
  isCertain: boolean,
): void {
  forEach(membersOf(classSite), (site) => {
    if (site.facts.unconditional || (site.kind === 'field' && site.hints.order === undefined))
      makeUpStore(construction, site, isCertain);
  });
}

function within(
  construction: ActiveConstruction,
  site: LiveSite | undefined,
  fill: () => void,
): void {
  if (site) push('enter', Flag.None, site, construction);
  fill();
  if (site) push('exit', Flag.None, site, undefined);
}

/** What a constructor has done ahead of its body: its base, and its first `fieldCount` fields. */
function makeUpStart(construction: ActiveConstruction, lane: number, fieldCount: number): void {
  const { chain } = construction.info;
  const classSite = chain[lane]!.site!;
  const base = chain[lane - 1]?.site;
  if (base)
    within(construction, classSite.superSite, () =>
      within(construction, base.constructorSite, () => {
        makeUpStart(construction, lane - 1, Infinity);
        within(construction, base.bodySite, () => makeUpBody(construction, base, true));
      }),
    );
  forEach(
    classSite.fields,
    (field, index) => index < fieldCount && makeUpStore(construction, field, true),
  );
  if (fieldCount === Infinity)
    forEach(classSite.parameterProperties, (site) => makeUpStore(construction, site, true));
}

/** The place of the call that a frame is for. */
function makeUpCall({ site, index, self }: Frame): void {
  const { lastUse, construction } = state.frames[index - 1]!;
  if (!lastUse || lastUse.key !== site.key) return;
  const subject = constructionOf(self);
  if (lastUse.kind === 'escape')
    record('escape', Flag.None, Found.Absent, lastUse, construction, undefined, undefined);
  else if (lastUse.kind === 'read' && subject)
    record('read', Flag.None, Found.Inherited, lastUse, subject, site.key, SOME_FUNCTION);
}

function beginFor(frame: Frame): ActiveConstruction {
  const { profile } = frame.info!;
  const construction = beginConstruction(frame.info!, false, frame.newSite);
  construction.object = frame.self as object | undefined;
  construction.extra.watched = true;
  if (++profile.interruptions > MAX_INTERRUPTIONS) profile.sensitive = true;
  return construction;
}

export function startRecording(): void {
  if (state.watched === undefined) return;
  const count = state.frameCount;
  for (let index = 0, lane = 0; index < count; index++) {
    const frame = state.frames[index]!;
    const { site, stage, info } = frame;
    state.frameCount = index;
    if (site.isCall) makeUpCall(frame);
    state.frameCount++;
    const construction = info ? beginFor(frame) : state.current!;
    // Only now, or a stack overflow could leave frames that are neither watched nor recorded.
    state.watched = undefined;
    linkFrame(
      frame,
      construction,
      site.isCall ? constructionOf(frame.self) : construction,
      info !== undefined,
    );
    frame.self = frame.info = undefined;
    logPendingFrames();
    if (site.kind === 'body') makeUpBody(construction, site.owner!, false);
    if (site.kind !== 'constructor') continue;
    const { chain } = construction.info;
    lane = findLast(chain, (link) => link.site === site.owner, info ? chain.length : lane);
    if (lane >= 0 && (stage >= Stage.SuperDone || !site.owner!.derived))
      makeUpStart(construction, lane, stage === Stage.InBody ? Infinity : frame.nextField);
    if (stage === Stage.InBody) frame.nextField = site.owner!.fields.length;
  }
}
