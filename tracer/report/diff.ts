import { SIDES, type Both, type Side } from '../analysis/compare/both.ts';
import { compareTraces } from '../analysis/compare/compare.ts';
import type {
  ClassDifference,
  Comparison,
  MemberDifference,
} from '../analysis/compare/comparison.ts';
import { compareOutput, type Output, type OutputDifference } from '../analysis/compare/output.ts';
import type { Finding } from '../analysis/finding.ts';
import { firstDivergence } from '../story/divergence.ts';
import { code, formatNumber, plural } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { capped, MOST_LISTED } from './capped.ts';
import { isIncomplete } from './run-notes.ts';
import { CodeFrames } from './code-frame.ts';
import { diffNotes, isOnlyAbsent } from './diff-notes.ts';
import { formatPlace, oneLine, Style, type StyleOptions } from './style.ts';
import { padEnd, widthOf } from './width.ts';

export interface DiffOptions extends StyleOptions {
  /** What to call the two runs. */
  labels: Both<string>;
  /** What the runs printed, if that was kept. */
  outputs?: Both<Output> | undefined;
}

const LONGEST_LINE = 200;

const more = (count: string): string => `  … and ${count} more`;

class DiffWriter {
  readonly style: Style;
  readonly #labels: Both<string>;
  readonly #frames: CodeFrames[];
  /** Undefined if the output is not known. */
  readonly #outputs: OutputDifference[] | undefined;

  constructor(
    readonly traces: Both<Trace>,
    readonly comparison: Comparison,
    options: DiffOptions,
  ) {
    this.style = new Style(options);
    this.#outputs = options.outputs && compareOutput(options.outputs);
    this.#labels = [oneLine(options.labels[0]), oneLine(options.labels[1])];
    this.#frames = traces.map((trace) => new CodeFrames(trace, this.style));
  }

  /** Starts a line about one of the runs. */
  #run(side: Side): string {
    const { magenta, blue } = this.style.colors;
    const width = Math.max(...this.#labels.map(widthOf));
    return `    ${padEnd((side ? blue : magenta)(`${this.#labels[side]}:`), width + 1)} `;
  }

  #finding({ severity, kind, message, at }: Finding, where: string): string[] {
    const { style } = this;
    return [
      `  ${style.severity(severity)(`${severity}[${kind}]`)}${where}  ${style.colors.dim(formatPlace(at))}`,
      ...style.paragraph('    ', message),
    ];
  }

  #member(title: string, { values, at, seenAt }: MemberDifference): string[] {
    const shown = values.map((value) =>
      value === undefined ? '(not on the object)' : oneLine(value),
    );
    const width = Math.max(...shown.map(widthOf));
    const row = (side: Side): string => {
      const place = at[side] ? this.style.colors.dim(formatPlace(at[side])) : '';
      return `${this.#run(side)}${padEnd(shown[side]!, width)}  ${place}`.trimEnd();
    };
    return [
      `  ${this.style.prose(title)}`,
      ...SIDES.map(row),
      ...(seenAt ? [`    whether it exists is seen at ${formatPlace(seenAt)}`] : []),
    ];
  }

  #declarations({ reads, fields }: ClassDifference): string[] {
    const all = [...reads, ...fields].flatMap(({ declaration }) => declaration ?? []);
    const distinct = [
      ...new Map(all.map((declaration) => [declaration.member, declaration])).values(),
    ];
    return distinct.slice(0, MOST_LISTED).flatMap(({ member, side, at }) => {
      const pointer = {
        at,
        underline: '^',
        label: '',
        paint: this.style.colors.yellow,
        context: 0,
      } as const;
      const sameInBoth =
        this.#frames[0]!.linesAt(at)?.[at.line - 1] === this.#frames[1]!.linesAt(at)?.[at.line - 1];
      const where = formatPlace(at) + (sameInBoth ? '' : ` in ${this.#labels[side]}`);
      return [
        `  responsible: ${this.style.prose(code(member))} at ${where}`,
        ...this.#frames[side]!.draw([pointer], String(at.line).length + 4),
      ];
    });
  }

  describeClass(difference: ClassDifference): string[] {
    const { style } = this;
    const { label, kind, only, findings, outcomes, reads, fields } = difference;
    const title = style.colors.bold(oneLine(kind === 'static' ? `statics of ${label}` : label));
    return [
      only === undefined ? title : `${title} (initialized only in ${this.#labels[only]})`,
      ...SIDES.flatMap((side) =>
        findings[side].flatMap((finding) =>
          this.#finding(finding, ` only in ${this.#labels[side]}`),
        ),
      ),
      ...(outcomes
        ? [
            '  the construction',
            ...SIDES.flatMap((side) => style.paragraph(this.#run(side), outcomes[side])),
          ]
        : []),
      ...capped(reads, (read) => this.#member(`a read of ${code(read.member)} gives`, read), more),
      ...capped(fields, (field) => this.#member(`${code(field.member)} ends as`, field), more),
      ...this.#declarations(difference),
    ];
  }

  describeParting(): string[] {
    const divergence = firstDivergence(this.traces, this.comparison);
    if (!divergence) return [];
    const { stories, steps } = divergence;
    const isSame = this.comparison.classes.length === 0 && this.describeResults().length === 0;
    const harmless = isSame ? ', with the same results' : '';
    const { bold, dim } = this.style.colors;
    const row = (side: Side): string[] => {
      const position = steps[side] ?? -1;
      const step = stories[side]!.steps[position];
      if (!step) return [`${this.#run(side)}The construction has ended.`];
      const place = `step ${position + 1}${step.at ? `, ${formatPlace(step.at)}` : ''}`;
      return [
        ...this.style.paragraph(this.#run(side), step.sentence),
        ' '.repeat(widthOf(this.#run(side))) + dim(place),
      ];
    };
    return [
      bold(this.style.prose(`The runs first part in ${code(stories[0]!.title)}${harmless}`)),
      ...SIDES.flatMap(row),
    ];
  }

  describeResults(): string[] {
    const { exitCodes } = this.comparison;
    const { bold } = this.style.colors;
    const shown = (text: string | undefined): string =>
      text === undefined
        ? '(no more output)'
        : oneLine(text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text);
    return [
      ...(exitCodes
        ? [bold('The exit code differs'), ...SIDES.map((side) => this.#run(side) + exitCodes[side])]
        : []),
      ...(this.#outputs ?? []).flatMap(({ stream, line, texts }) => [
        bold(`The output differs, first in line ${formatNumber(line)} of ${stream}`),
        ...SIDES.map((side) => this.#run(side) + shown(texts[side])),
      ]),
    ];
  }

  /** Without these, two runs with the same bug would read as clean. */
  describeSharedFindings(): string[] {
    const { classes, analyses } = this.comparison;
    const told = new Set(classes.flatMap(({ findings }) => findings[1]));
    const shared = analyses[1].findings.filter((finding) => !told.has(finding));
    if (shared.length === 0) return [];
    return [
      this.style.colors.bold('In both runs'),
      ...capped(shared, (finding) => this.#finding(finding, ''), more),
    ];
  }

  summary(): string {
    const { classes, classCount, minor, exitCodes } = this.comparison;
    const { bold, green, yellow } = this.style.colors;
    const count = new Set(classes.map(({ label }) => label)).size;
    const all = plural(classCount, 'class', 'classes');
    const between = `between ${this.#labels[0]} and ${this.#labels[1]}`;
    const results = [
      ...(this.#outputs?.length ? ['output'] : []),
      ...(exitCodes ? ['exit code'] : []),
    ];
    if (count === 0 && results.length > 0) {
      const differs = `The ${results.join(' and the ')} ${results.length > 1 ? 'differ' : 'differs'}`;
      return `${bold(yellow(differs))} ${between}, although no construction does (${all}).`;
    }
    if (classCount === 0) return `${bold(yellow('Nothing to compare'))} ${between}.`;
    if (count === 0) {
      const varies = minor.some(({ kind }) => kind === 'value');
      const what = varies
        ? 'apart from the values above'
        : `in ${this.#outputs ? 'output, exit code, ' : ''}findings, reads or final field values`;
      if (this.traces.some(isIncomplete))
        return `${bold(yellow('Incomplete comparison'))} ${between}: what was compared is the same (${all}).`;
      return `${bold(green('No differences'))} ${between} ${what} (${all}).`;
    }
    return `${bold(yellow(`${formatNumber(count)} of ${all} ${count === 1 ? 'differs' : 'differ'}`))} ${between}.`;
  }
}

/** The classes that differ between two runs, and where the runs first part. */
export function renderDiff(
  a: Trace,
  b: Trace,
  options: DiffOptions,
  comparison = compareTraces(a, b),
): string {
  const writer = new DiffWriter([a, b], comparison, options);
  const blocks = [
    writer.describeParting(),
    ...comparison.classes
      .filter((entry) => !isOnlyAbsent(entry))
      .map((entry) => writer.describeClass(entry)),
    writer.describeResults(),
    writer.describeSharedFindings(),
    [...diffNotes([a, b], comparison, options.labels, writer.style), writer.summary()],
  ];
  return `${blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n')}\n`;
}
