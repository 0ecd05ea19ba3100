import { analyze } from '../../analysis/analyze.ts';
import type { Analysis, Finding } from '../../analysis/finding.ts';
import { inquire } from '../../analysis/history/histories.ts';
import { CodeFrames } from '../../report/code-frame.ts';
import { findingLines } from '../../report/finding-text.ts';
import { Style, type StyleOptions } from '../../report/style.ts';
import type { Trace } from '../../trace/format.ts';

export const keyOf = ({ kind, field, at }: Finding): string =>
  JSON.stringify([kind, field, at.file, at.line, at.column]);

/** Later findings may push a finding down the list, but its construction keeps its index. */
const linkTo = ({ occurrences: [first] }: Finding, page: string): string =>
  first ? `${page}&construction=${first.construction}` : page;

/** A trace is saved in the middle of `if (!this.list && isStrict) throw …`, which then looks fatal. */
const isSettled = ({ occurrences }: Finding, { constructions }: Trace): boolean =>
  occurrences.length === 0 ||
  occurrences.some(({ construction }) => constructions[construction]!.outcome !== 'unfinished');

/** Takes out the findings that are not to be told, such as a baseline's. */
type Narrow = (trace: Trace, analysis: Analysis) => Analysis;

/** Describes the findings of a growing run, each one once. */
export class Announcer {
  /** The keys of the findings that the user has seen. */
  readonly told: Set<string>;
  readonly #style: Style;
  readonly #narrow: Narrow;
  readonly #answers = new Set<string>();

  constructor(options: StyleOptions, narrow: Narrow = (_, all) => all, told = new Set<string>()) {
    this.told = told;
    this.#narrow = narrow;
    this.#style = new Style(options);
  }

  /** The findings that no earlier call returned. */
  news(trace: Trace): Finding[] {
    return this.#narrow(trace, analyze(trace)).findings.filter((finding) => {
      const key = keyOf(finding);
      return isSettled(finding, trace) && !this.told.has(key) && this.told.add(key);
    });
  }

  /** The answer for a followed name, whenever it has come to name other events. */
  newAnswer(trace: Trace, page?: string | null): string[] {
    const { answer } = (trace.followed && inquire(trace, trace.followed.name).histories[0]) ?? {};
    const key = JSON.stringify([...(answer?.remarks.keys() ?? [])].map(({ op, at }) => [op, at]));
    if (!answer || this.#answers.has(key)) return [];
    this.#answers.add(key);
    const lines = answer.sentences.flatMap((text) => this.#style.paragraph('', text, 2));
    return [[...lines, ...(page ? [`  Timeline: ${page}`] : [])].join('\n')];
  }

  /** One text for each finding. `page` is the address of the run's page. */
  describe(trace: Trace, findings: Finding[], page?: string | null): string[] {
    const frames = new CodeFrames(trace, this.#style);
    return findings.map((finding) => {
      const link = page ? ['', `  Timeline: ${linkTo(finding, page)}`] : [];
      return [...findingLines(finding, frames), ...link].join('\n');
    });
  }
}
