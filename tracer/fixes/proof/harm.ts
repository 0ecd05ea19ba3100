/** The ways in which edits can make a run worse. Each gives a clause, such as "`new Job` throws". */
import type { Finding, Location } from '../../analysis/finding.ts';
import { locationOf } from '../../analysis/lookup.ts';
import type { Step, Trace } from '../../trace/format.ts';
import { classKeyOf, countOf, lastStore, objectsOf, type Made, type Store } from './objects.ts';
import type { Run, Trial } from './trial.ts';

function endsWorse({ before, after }: Trial): string | undefined {
  if (after.stoppedAfter) return `the program was still running after ${after.stoppedAfter} s`;
  if (after.failure) return `the program does not start: ${after.failure}`;
  if (after.signal && after.signal !== before.signal)
    return `the program ends with ${after.signal}`;
  const gaps = after.trace.run.gaps ?? [];
  if (gaps.length > (before.trace.run.gaps?.length ?? 0)) {
    return `the trace is incomplete: ${gaps.at(-1)}`;
  }
  return undefined;
}

/** The first item that is missing from `after`. An item that is there twice has to stay twice. */
export function firstMissing(before: string[], after: string[]): string | undefined {
  const left = new Map<string, number>();
  for (const item of after) left.set(item, (left.get(item) ?? 0) + 1);
  return before.find((item) => left.set(item, (left.get(item) ?? 0) - 1).get(item)! < 0);
}

function breaksTest({ before, after }: Trial): string | undefined {
  if (after.exitCode !== 0 && !after.passedTests) {
    return 'tests fail, and their runner does not tell initrace which ones';
  }
  const name = after.passedTests && firstMissing(before.passedTests ?? [], after.passedTests);
  return name && `the test "${name}" no longer passes`;
}

const startsToFail = ({ before, after }: Trial): string | undefined =>
  after.exitCode !== 0 && before.exitCode === 0
    ? `the program exits with code ${after.exitCode}, not 0`
    : undefined;

const nameOf = ({ classes }: Trace, [first]: Made[]): string =>
  classes[first!.construction.class]!.name;

const threw = ({ construction }: Made): boolean => construction.outcome === 'threw';

const worked = ({ construction }: Made): boolean => construction.outcome === 'returned';

function breaksClass({ before, after }: Trial): string | undefined {
  for (const [key, earlier] of objectsOf(before.trace)) {
    const objects = objectsOf(after.trace).get(key);
    const name = nameOf(before.trace, earlier);
    // A program that gets further may give a class arguments that make it throw.
    if (objects?.some(threw) && countOf(objects.filter(worked)) < countOf(earlier.filter(worked)))
      return `constructing \`${name}\` throws`;
    // Both runs fail, so the exit code does not tell.
    if (!objects && after.exitCode !== 0 && earlier[0]!.construction.kind === 'instance') {
      return `the program fails before it constructs \`${name}\``;
    }
  }
  return undefined;
}

const isEmpty = (store: Store): boolean =>
  !!(store.undefined || store.null) || store.value === 'NaN';

/** `leaving` are the members that the edits take off the object on purpose. */
function losesValue({ before, after }: Trial, leaving: Set<string>): string | undefined {
  for (const [key, earlier] of objectsOf(before.trace)) {
    const objects = objectsOf(after.trace).get(key);
    if (!objects) continue;
    for (const member of new Set(earlier.flatMap(({ members }) => [...members.keys()]))) {
      const ending = (all: Made[], test: (store: Store) => boolean): Made[] =>
        all.filter((each) => lastStore(each, member) && test(lastStore(each, member)!));
      const [had, has] = [earlier, objects].map((all) => ending(all, (store) => !isEmpty(store)));
      const [lacked, lacks] = [earlier, objects].map((all) => ending(all, isEmpty));
      const isEmptied = countOf(lacks!) > countOf(lacked!) && countOf(has!) < countOf(had!);
      // What untraced code stores is known only of one object among those that share a record.
      const isDropped =
        has!.length === 0 &&
        !leaving.has(member) &&
        ending(had!, (store) => !('untraced' in store)).length > 0;
      if (!isEmptied && !isDropped) continue;
      const now = lacks![0] ? lastStore(lacks![0], member)!.value : 'undefined';
      const was = lastStore(had!.at(-1)!, member)!.value;
      return `\`${nameOf(before.trace, earlier)}.${member}\` loses its value: ${was} → ${now}`;
    }
  }
  return undefined;
}

/** A key that is no longer the object's own goes missing where the object is printed or serialized. */
function dropsFromOutput({ before, after }: Trial, leaving: Set<string>): string | undefined {
  const countIn = ({ stdout }: Run, key: string): number =>
    stdout.split(`"${key}":`).length + stdout.split(` ${key}: `).length;
  const key = [...leaving].find((each) => countIn(after, each) < countIn(before, each));
  return key && `\`${key}\` goes missing from what the program prints`;
}

/** Whether fewer objects get through the finding's step unharmed than before. */
function wasSound(trial: Trial, { occurrences, at, fault }: Finding): boolean {
  const [before, after] = [trial.before.trace, trial.after.trace];
  if (fault !== undefined) {
    const modules = (before.loadOrders ?? []).flatMap((order) => order.modules);
    return modules.some(({ path, end }) => path === at.file && end !== undefined);
  }
  const stepsOf = ({ construction, members }: Made): Step[] => [
    ...construction.steps,
    ...[...members.values()].flat(),
  ];
  const harmed = occurrences.flatMap(({ construction, step }) =>
    step ? after.constructions[construction]! : [],
  );
  return [...new Set(harmed.map((each) => classKeyOf(after, each)))].some((key) => {
    const passing = (trace: Trace, isThere: (place: Location) => boolean): Made[] =>
      (objectsOf(trace).get(key) ?? []).filter((each) =>
        stepsOf(each).some((step) => 'site' in step && isThere(locationOf(trace, step.site))),
      );
    const earlier = passing(before, (place) => trial.isSamePlace(place, at));
    const now = passing(
      after,
      ({ file, line, column }) => file === at.file && line === at.line && column === at.column,
    );
    return (
      countOf(now.filter(({ construction }) => !harmed.includes(construction))) < countOf(earlier)
    );
  });
}

/**
 * A new finding is the edits' doing if its code was sound before, or if they moved one of its halves
 * without the other. Otherwise the program only gets far enough now to show it.
 */
function causesFinding(trial: Trial): string | undefined {
  const partsHalves = ({ at, related }: Finding): boolean =>
    related.some((other) => other.at && trial.writerOf(other.at) !== trial.writerOf(at));
  const caused = trial.after.findings.find(
    (finding) =>
      !trial.earlierTwinOf(finding) && (partsHalves(finding) || wasSound(trial, finding)),
  );
  return caused && `a new finding appears in ${caused.at.file}, ${caused.kind}: ${caused.message}`;
}

export function harmOf(trial: Trial, leaving: Set<string>): string | undefined {
  return (
    endsWorse(trial) ??
    breaksTest(trial) ??
    startsToFail(trial) ??
    causesFinding(trial) ??
    breaksClass(trial) ??
    losesValue(trial, leaving) ??
    dropsFromOutput(trial, leaving)
  );
}
