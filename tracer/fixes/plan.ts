/** Turns the remedies of findings into edits, or says why the source does not allow them. */
import * as ts from 'typescript';
import type { Trace } from '../trace/format.ts';
import { SOURCE_MASK } from '../trace/masked-source.ts';
import type { Finding } from '../analysis/finding.ts';
import { Refusal, refuse, type Change, type MovedInitializer, type Splice } from './change.ts';
import { applyEdits, editsByFile } from './edit.ts';
import { declareField } from './remedies/declare.ts';
import { makeGetter } from './remedies/getter.ts';
import { importDirectly } from './remedies/import-directly.ts';
import { assignInConstructor, moveIntoConstructor } from './remedies/into-constructor.ts';
import { keepAssigning } from './remedies/keep-assigning.ts';
import { moveDefinition, moveUp } from './remedies/move-up.ts';
import { useNewTarget } from './remedies/new-target.ts';
import { fileToEdit, worded, type Advice, type Edit, type Remedy } from '../analysis/remedy.ts';
import { isInstalled, whyNotEditable } from './source/editable.ts';
import { Project, type ProjectOptions } from './source/project.ts';
import { writeConstructor } from './write-constructor.ts';

export interface PlanOptions extends ProjectOptions {
  /** Another reason why a file may not be edited. */
  whyLocked?(path: string): string | undefined;
}

/** What can be done about one finding, and the advice that agrees with that. */
export type Plan = { advice: Advice[] } & (
  | { remedy: Remedy; edits: Edit[]; unsafe?: string; refusal?: undefined }
  | { remedy?: undefined; edits?: undefined; unsafe?: undefined; refusal: string }
);

/** What a plan changes in its finding. */
export const plannedParts = ({ advice, edits, unsafe }: Plan): Partial<Finding> => ({
  ...worded(advice),
  ...(edits && { edits }),
  ...(unsafe && { unsafe }),
});

export const withPlan = (finding: Finding, plan: Plan): Finding => ({
  ...finding,
  ...plannedParts(plan),
});

function changeFor(remedy: Remedy, finding: Finding, project: Project): Change {
  switch (remedy.type) {
    case 'declare':
      return declareField(project.fieldAt(remedy.field), finding, project);
    case 'default-in-constructor':
      return assignInConstructor(project.fieldAt(remedy.field), '??=', finding, project);
    case 'assign-in-constructor':
      return assignInConstructor(project.fieldAt(remedy.field), '=', finding, project);
    case 'move-up':
      return moveUp(remedy.declaration, finding, project);
    case 'move-into-constructor':
      return moveIntoConstructor(project.fieldAt(remedy.field), finding, project);
    case 'getter':
      return makeGetter(project.fieldAt(remedy.field), finding, project);
    case 'move-definition':
      return moveDefinition(finding, project);
    case 'import-directly':
      return importDirectly(finding, project);
    case 'keep-assigning': {
      const change = keepAssigning(project.fieldAt(remedy.field), finding, project);
      // The object has just the keys that it has today.
      return remedy.isAssigned ? { ...change, unsafe: undefined } : change;
    }
    case 'new-target':
      return useNewTarget(finding, project);
  }
}

/** Each class's fields, once each and in order. A field's own fix wins over its going along with another. */
function byClass(initializers: MovedInitializer[]): MovedInitializer[][] {
  const byField = new Map<ts.Node, MovedInitializer>();
  for (const moved of initializers) {
    const other = byField.get(moved.field) ?? moved;
    const position = Math.max(moved.position, other.position);
    byField.set(moved.field, { ...(other.leaves === 'field' ? moved : other), position });
  }
  const all = [...byField.values()].sort((a, b) => a.field.pos - b.field.pos);
  const owners = new Set(all.map(({ field }) => field.parent));
  return [...owners].map((owner) => all.filter(({ field }) => field.parent === owner));
}

const overlaps = (a: Splice, b: Splice): boolean =>
  a.file === b.file && a.start < b.end && b.start < a.end;

const keyOf = ({ file, start, end, text }: Splice): string =>
  JSON.stringify([file.fileName, start, end, text]);

const syntaxErrorsIn = (file: ts.SourceFile): number =>
  (file as unknown as { parseDiagnostics: unknown[] }).parseDiagnostics.length;

export class Planner {
  readonly #trace: Trace;
  readonly #options: PlanOptions;
  readonly #changes = new Map<Finding, Change>();
  readonly #plans = new Map<Finding, Plan>();
  #parsed?: Project;

  constructor(trace: Trace, options: PlanOptions = {}) {
    this.#trace = trace;
    this.#options = options;
  }

  get #project(): Project {
    return (this.#parsed ??= new Project(this.#trace, this.#options));
  }

  /** The first of the finding's remedies that the source allows. */
  plan(finding: Finding): Plan {
    if (!this.#plans.has(finding)) this.#plans.set(finding, this.#firstAllowed(finding));
    return this.#plans.get(finding)!;
  }

  /** The edits of as many findings as go together. The others have to be planned again afterwards. */
  planTogether(findings: Finding[]): { findings: Finding[]; edits: Edit[] } {
    const chosen: Finding[] = [];
    let splices: Splice[] = [];
    for (const finding of findings.filter((each) => this.plan(each).edits)) {
      try {
        splices = this.#splicesOf([...chosen, finding].map((each) => this.#changes.get(each)!));
        chosen.push(finding);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
      }
    }
    return { findings: chosen, edits: splices.map((splice) => this.#toEdit(splice)) };
  }

  #firstAllowed(finding: Finding): Plan {
    let refusal: string | undefined;
    let { advice } = finding;
    // A barrel that never ran is not in the trace, so only the sources can show that it is one.
    const guess: Advice = { text: '', remedy: { type: 'import-directly' } };
    for (const option of finding.cycle && finding.remedies.length === 0 ? [guess] : advice) {
      const { remedy } = option;
      if (!remedy) continue;
      try {
        const file = fileToEdit(remedy, finding);
        if (isInstalled(file)) refuse(`${file} belongs to a dependency`);
        const change = changeFor(remedy, finding, this.#project);
        const edits = this.#splicesOf([change]).map((splice) => this.#toEdit(splice));
        this.#check(edits);
        this.#changes.set(finding, change);
        const chosen = { text: change.advice ?? option.text, remedy };
        advice = [chosen, ...advice.filter((other) => other !== option)];
        return { remedy, edits, advice, ...(change.unsafe && { unsafe: change.unsafe }) };
      } catch (error) {
        if (option === guess) break;
        // A report must not fail over a suggestion, as when a damaged trace's places miss its text.
        refusal ??= error instanceof Refusal ? error.message : `the edit failed with ${error}`;
        const { instead } = error as Refusal;
        if (!instead) continue;
        advice = advice.filter((other) => other !== option);
        if (advice.length === 0) advice = instead.map((text) => ({ text }));
      }
    }
    return { refusal: refusal ?? 'the fix is a design decision', advice };
  }

  #splicesOf(changes: Change[]): Splice[] {
    // Two reads of one field ask for the same change.
    const distinct = new Map(
      changes.map(({ splices = [] }) => [splices.map(keyOf).join(), splices]),
    );
    const initializers = byClass(changes.flatMap((change) => change.initializers ?? []));
    const groups = [
      ...distinct.values(),
      ...initializers.map((moved) => writeConstructor(moved, this.#project)),
    ];
    const clash = groups.some((group, index) =>
      groups.slice(0, index).some((other) => group.some((a) => other.some((b) => overlaps(a, b)))),
    );
    return clash ? refuse('it overlaps another edit') : merged(groups.flat());
  }

  #check(edits: Edit[]): void {
    for (const [path, own] of editsByFile(edits)) {
      const file = this.#project.files.get(path)!;
      const reason = whyNotEditable(path, file.text) ?? this.#options.whyLocked?.(path);
      if (reason) refuse(reason);
      const isMasked = file.text !== this.#options.sources?.get(path);
      if (isMasked && own.some(({ text }) => text.includes(SOURCE_MASK))) {
        refuse('the trace masks a secret in the text that would move');
      }
      const text = applyEdits(file.text, own);
      const edited = ts.createSourceFile(file.fileName, text, ts.ScriptTarget.Latest);
      if (syntaxErrorsIn(edited) > syntaxErrorsIn(file)) refuse('the edited file would not parse');
    }
  }

  #toEdit({ file, start, end, text }: Splice): Edit {
    const from = file.getLineAndCharacterOfPosition(start);
    const to = file.getLineAndCharacterOfPosition(end);
    return {
      file: this.#project.pathOf(file),
      line: from.line + 1,
      column: from.character + 1,
      endLine: to.line + 1,
      endColumn: to.character + 1,
      text,
    };
  }
}

/** In order, with those that touch joined, so that they can be applied in any order. */
function merged(splices: Splice[]): Splice[] {
  const result: Splice[] = [];
  const sorted = splices.toSorted(
    (a, b) => a.file.fileName.localeCompare(b.file.fileName) || a.start - b.start || a.end - b.end,
  );
  for (const splice of sorted) {
    const last = result.at(-1);
    if (last?.file !== splice.file || last.end < splice.start) result.push({ ...splice });
    else if (last.end > splice.start) refuse('its parts overlap');
    else Object.assign(last, { end: splice.end, text: last.text + splice.text });
  }
  return result;
}
