/** What a run has to show for a fix. That the finding is gone says nothing: its code may not have run. */
import type { Finding, Occurrence } from '../../analysis/finding.ts';
import { locationOf } from '../../analysis/lookup.ts';
import type { ReadStep, Step, Trace } from '../../trace/format.ts';
import {
  classKeyOf,
  countOf,
  hasValue,
  isStore,
  lastStore,
  objectsOf,
  type Made,
  type Store,
  type Touch,
} from './objects.ts';
import type { Trial } from './trial.ts';

const NOT_RUN = 'its code did not run again, so nothing shows that the edit works';

function isAtSamePlace(trial: Trial, earlier: { site: number }, later: { site: number }): boolean {
  const { before, after } = trial;
  return trial.isSamePlace(
    locationOf(before.trace, earlier.site),
    locationOf(after.trace, later.site),
  );
}

function whyNotRead(trial: Trial, early: ReadStep, objects: Made[]): string | undefined {
  const reads = objects.flatMap(({ members }) => {
    const steps = members.get(early.member) ?? [];
    return steps.flatMap((step, index) =>
      step.op === 'read' && isAtSamePlace(trial, early, step)
        ? { read: step, later: steps.slice(index + 1) }
        : [],
    );
  });
  if (reads.length === 0) return NOT_RUN;
  const isFresh = ({ read, later }: (typeof reads)[number]): boolean =>
    read.value !== early.value || !later.some((step) => isStore(step) && step.replaced);
  const gotValue = reads.some((each) => hasValue(each.read) && (!hasValue(early) || isFresh(each)));
  return gotValue ? undefined : `with the edit, the read still does not get \`${early.member}\``;
}

function whyNotKept(
  trial: Trial,
  wipe: Store,
  earlier: Made[],
  objects: Made[],
): string | undefined {
  const isEdited = (step: Store): boolean =>
    step.op === 'write' &&
    !step.untraced &&
    trial.writerOf(locationOf(trial.after.trace, step.site)) !== undefined;
  const wipes = (step: Touch): boolean =>
    isStore(step) &&
    !!(step.shadows || (step.replaced !== undefined && (step.op === 'define' || isEdited(step))));
  const gives = (step: Touch): boolean =>
    isStore(step) && hasValue(step) && !isEdited(step) && !isAtSamePlace(trial, wipe, step);
  const isInherited = wipe.shadows || (wipe.op === 'define' && wipe.before === 'inherited');
  const histories = objects.map(({ members }) => members.get(wipe.member) ?? []);
  const survives = (steps: Touch[]): boolean =>
    isInherited ? !steps.some(wipes) : steps.findLastIndex(gives) > steps.findLastIndex(wipes);
  if (histories.some(survives)) return undefined;
  // Once nothing wipes it, `new User({ name })` shares one record with an earlier `new User({})`.
  const isAmongShared =
    objects.some(({ construction }) => construction.count > 1) &&
    countOf(objects) >= countOf(earlier) &&
    !histories.flat().some(wipes);
  if (isAmongShared) return undefined;
  return `with the edit, no object is seen to keep the value of \`${wipe.member}\``;
}

const stepsOf = ({ construction }: Made): Step[] => construction.steps;

function whyNotAt(trial: Trial, { construction, step: ref }: Occurrence): string | undefined {
  const [before, after] = [trial.before.trace, trial.after.trace];
  const step = ref && before.constructions[ref.construction]!.steps[ref.step];
  const subject = before.constructions[construction]!;
  const key = classKeyOf(before, subject);
  const objects = objectsOf(after).get(key) ?? [];
  if (step?.op === 'read') return whyNotRead(trial, step, objects);
  // Statics that no longer run any code have no initialization to show.
  if (objects.length === 0) return subject.kind === 'static' ? undefined : NOT_RUN;
  if (step?.op === 'define' || step?.op === 'write') {
    return whyNotKept(trial, step, objectsOf(before).get(key)!, objects);
  }
  if (step?.op === 'scan') {
    const repeats = (each: Step): boolean => each.op === 'scan' && isAtSamePlace(trial, step, each);
    return objects.flatMap(stepsOf).some(repeats) ? undefined : NOT_RUN;
  }
  return objects.some((each) => each.construction.outcome === 'returned') ? undefined : NOT_RUN;
}

const loadedFiles = ({ files, loaded = [] }: Trace): string[] =>
  [...files, ...loaded].map(({ path }) => path);

/** A run that still fails has to get somewhere that the one before did not. */
function getsFurther(trial: Trial): boolean {
  const { before, after } = trial;
  const old = objectsOf(before.trace);
  const completed = (objects: Made[] = []): number =>
    countOf(objects.filter(({ construction }) => construction.outcome === 'returned'));
  return (
    after.exitCode === 0 ||
    (after.passedTests?.length ?? 0) > (before.passedTests?.length ?? 0) ||
    after.findings.some((finding) => !trial.earlierTwinOf(finding)) ||
    [...objectsOf(after.trace)].some(([key, all]) => completed(all) > completed(old.get(key)))
  );
}

/** A use after construction leaves no record when it works, so its member has to be there by then. */
function whyNotSetInTime({ before, after }: Trial, index: number): string | undefined {
  const { construction, member } = before.trace.lateUses![index]!;
  const subject = before.trace.constructions[construction ?? -1];
  const objects = subject && objectsOf(after.trace).get(classKeyOf(before.trace, subject));
  const isSet = objects?.some((each) => {
    const store = lastStore(each, member);
    return store && hasValue(store) && !store.null;
  });
  return isSet ? undefined : NOT_RUN;
}

/** Why the later run does not show that a finding of the earlier one is fixed, if it does not. */
export function whyNoEvidence(trial: Trial, finding: Finding): string | undefined {
  if (trial.after.findings.some((later) => trial.earlierTwinOf(later) === finding)) {
    return 'with the edit, the finding is still there';
  }
  if (finding.lateUse !== undefined) return whyNotSetInTime(trial, finding.lateUse);
  // A class or a variable that is there in time leaves no record either.
  if (finding.fault !== undefined || finding.occurrences.length === 0) {
    if (!loadedFiles(trial.after.trace).includes(finding.at.file)) return NOT_RUN;
    const hadThrown = finding.labels.thrown !== undefined;
    if (hadThrown && !getsFurther(trial)) return 'with the edit, the program gets no further';
  }
  for (const occurrence of finding.occurrences) {
    const reason = whyNotAt(trial, occurrence);
    if (reason) return reason;
  }
  return undefined;
}
