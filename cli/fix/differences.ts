/** Says what a fix changed, as `heading: "Sales: undefined" → "Sales: north"`. */
import { diffArrays } from 'diff';
import type { Finding } from '../../tracer/analysis/finding.ts';
import { locationOf } from '../../tracer/analysis/lookup.ts';
import { classKeyOf, lastStore, objectsOf } from '../../tracer/fixes/proof/objects.ts';
import { codeAt } from '../../tracer/fixes/proof/trial.ts';
import type { Construction, Trace } from '../../tracer/trace/format.ts';
import type { Run } from './method.ts';

const MOST_MEMBERS = 4;
/** More changed lines than this are a test runner's report, or noise. */
const MOST_LINES = 8;

/** What each member of an object held when its construction ended. */
function finalValues(trace: Trace, construction: Construction): Map<string, string> {
  const objects = objectsOf(trace).get(classKeyOf(trace, construction))!;
  const made = objects.find((each) => each.construction === construction)!;
  const stores = [...made.members.keys()].flatMap((member) => lastStore(made, member) ?? []);
  return new Map(stores.map(({ member, value }) => [member, value]));
}

/** The class, the `new` expression and the arguments, by which a construction is known in another run. */
function signatureOf(trace: Trace, construction: Construction): string {
  const { site } = construction;
  const code = site === undefined ? '' : codeAt(trace, locationOf(trace, site));
  const entry = construction.steps.find((step) => step.op === 'enter');
  return JSON.stringify([classKeyOf(trace, construction), code, entry?.args ?? []]);
}

function changesOfObject(before: Trace, index: number, after: Trace): string[] {
  const old = before.constructions[index]!;
  const signature = signatureOf(before, old);
  const isSame = (each: Construction): boolean => signatureOf(after, each) === signature;
  const isAlike = (each: Construction): boolean =>
    classKeyOf(after, each) === classKeyOf(before, old);
  const only = after.constructions.filter(isAlike).length === 1;
  const found = after.constructions.findIndex(only ? isAlike : isSame);
  if (found < 0) return [];
  if (old.outcome !== 'returned') {
    const { name } = before.classes[old.class]!;
    const works = after.constructions[found]!.outcome === 'returned';
    const ending =
      old.outcome === 'threw' ? `threw ${old.error?.name ?? ''}`.trim() : 'never ended';
    return works ? [`${old.kind === 'static' ? 'class' : 'new'} ${name}: ${ending} → works`] : [];
  }
  // One record that stands for many objects holds the values of just one of them.
  if (after.constructions[found]!.count > 1 && !isSame(after.constructions[found]!)) return [];
  const values = finalValues(after, after.constructions[found]!);
  return [...finalValues(before, old)].flatMap(([member, value]) =>
    (values.get(member) ?? value) === value ? [] : `${member}: ${value} → ${values.get(member)}`,
  );
}

/** The members that came out differently, on the finding's object and on the one that read it. */
export function changedValues(
  { occurrences: [first] }: Finding,
  before: Trace,
  after: Trace,
): string[] {
  // A prediction has no values worth comparing.
  if (!first || before.run.predicted) return [];
  const objects = new Set([first.construction, first.step?.construction ?? first.construction]);
  return [...objects]
    .flatMap((index) => changesOfObject(before, index, after))
    .slice(0, MOST_MEMBERS);
}

/** How the program's exit code and output differ. */
export function changedBehaviour(before: Run, after: Run): string[] {
  const linesOf = ({ stdout }: Run): string[] => stdout.split(/\r?\n/).filter(Boolean);
  const parts = diffArrays(linesOf(before), linesOf(after), { maxEditLength: MOST_LINES }) ?? [];
  const printed = parts.flatMap(({ added, removed, value }, index) => {
    const replaced = added && parts[index - 1]?.removed ? parts[index - 1]!.value : [];
    if (removed && !parts[index + 1]?.added)
      return value.map((line) => `no longer prints: ${line}`);
    if (!added) return [];
    return value.map((line, at) => `prints: ${replaced[at] ? `${replaced[at]} → ` : ''}${line}`);
  });
  const exit = `exit code: ${before.exitCode} → ${after.exitCode}`;
  return before.exitCode === after.exitCode ? printed : [exit, ...printed];
}
