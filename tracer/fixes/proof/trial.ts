/** Two runs of a program, without and with some edits, and what is the same thing in both. */
import type { Edit, Finding, Location } from '../../analysis/finding.ts';
import type { Trace } from '../../trace/format.ts';
import { splitLines } from '../../trace/lines.ts';
import { linesOf } from '../../trace/source-text.ts';
import { editsByFile } from '../edit.ts';

export interface Run {
  trace: Trace;
  findings: Finding[];
  exitCode: number;
  signal?: string;
  /** Why it did not start. */
  failure?: string;
  /** It was stopped after this many seconds. */
  stoppedAfter?: number;
  /** The end of what it printed. */
  stdout: string;
  /** A name for each test that passed. Left out if it has tests whose names are not known. */
  passedTests?: string[];
}

type Position = Pick<Location, 'line' | 'column'>;

/** Where an edit lies in the old text, and where its own text lies in the new one. */
type Replacement = Record<'oldStart' | 'oldEnd' | 'newStart' | 'newEnd', Position>;

const order = (a: Position, b: Position): number => a.line - b.line || a.column - b.column;

/** A position behind a replacement, in the new text. */
function shifted({ line, column }: Position, behind: Replacement | undefined): Position {
  if (!behind) return { line, column };
  const { oldEnd, newEnd } = behind;
  return {
    line: line + newEnd.line - oldEnd.line,
    column: line === oldEnd.line ? column + newEnd.column - oldEnd.column : column,
  };
}

function replacementsOf(edits: Edit[]): Replacement[] {
  const replacements: Replacement[] = [];
  for (const edit of edits.toSorted(order)) {
    const newStart = shifted(edit, replacements.at(-1));
    const lines = splitLines(edit.text);
    const newEnd = {
      line: newStart.line + lines.length - 1,
      column: (lines.length > 1 ? 1 : newStart.column) + lines.at(-1)!.length,
    };
    const oldEnd = { line: edit.endLine, column: edit.endColumn };
    replacements.push({ oldStart: edit, oldEnd, newStart, newEnd });
  }
  return replacements;
}

/** The code at a place, up to the end of its first line. */
export function codeAt({ files }: Trace, at: Location): string {
  const file = files.find(({ path }) => path === at.file);
  const line = (file && linesOf(file)[at.line - 1]) ?? '';
  return line.slice(at.column - 1, at.endLine > at.line ? undefined : at.endColumn - 1);
}

export class Trial<Traced extends Run = Run> {
  readonly before: Traced;
  readonly edits: Edit[];
  readonly after: Traced;
  readonly #replacements: Map<string, Replacement[]>;

  constructor(before: Traced, edits: Edit[], after: Traced) {
    this.before = before;
    this.edits = edits;
    this.after = after;
    this.#replacements = new Map(
      [...editsByFile(edits)].map(([file, own]) => [file, replacementsOf(own)]),
    );
  }

  /** Which edit wrote a place in the later run, if any. */
  writerOf(at: Location): object | undefined {
    return this.#replacements
      .get(at.file)
      ?.find(({ newStart, newEnd }) => order(newStart, at) <= 0 && order(at, newEnd) < 0);
  }

  /** Code that an edit has moved is known by its text. */
  isSamePlace(earlier: Location, later: Location): boolean {
    if (earlier.file !== later.file) return false;
    const last = this.#replacements
      .get(earlier.file)
      ?.findLast(({ oldStart }) => order(oldStart, earlier) <= 0);
    if (!last || order(last.oldEnd, earlier) <= 0) return !order(shifted(earlier, last), later);
    return (
      this.writerOf(later) !== undefined &&
      codeAt(this.before.trace, earlier) === codeAt(this.after.trace, later)
    );
  }

  /** The earlier run's finding that one of the later run repeats. */
  earlierTwinOf(later: Finding): Finding | undefined {
    return this.before.findings.find(
      ({ kind, field, at }) =>
        kind === later.kind && field === later.field && this.isSamePlace(at, later.at),
    );
  }
}
