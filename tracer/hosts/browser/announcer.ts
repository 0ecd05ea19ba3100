import { analyze } from '../../analysis/analyze.ts';
import type { Finding } from '../../analysis/finding.ts';
import { CodeFrames } from '../../report/code-frame.ts';
import { findingLines } from '../../report/finding-text.ts';
import { Style, type StyleOptions } from '../../report/style.ts';
import type { Trace } from '../../trace/format.ts';

const keyOf = ({ kind, field, at }: Finding): string =>
  JSON.stringify([kind, field, at.file, at.line, at.column]);

/** Later findings may push a finding down the list, but its construction keeps its index. */
const linkTo = ({ occurrences: [first] }: Finding, page: string): string =>
  first ? `${page}&construction=${first.construction}` : page;

/** Describes the findings of a growing run, each one once. */
export class Announcer {
  readonly #told = new Set<string>();
  readonly #style: Style;

  constructor(options: StyleOptions) {
    this.#style = new Style(options);
  }

  /** One text for each finding that is new. `page` is the address of the run's page. */
  news(trace: Trace, page?: string | null): string[] {
    const frames = new CodeFrames(trace, this.#style);
    return analyze(trace).findings.flatMap((finding) => {
      if (this.#told.has(keyOf(finding))) return [];
      this.#told.add(keyOf(finding));
      const link = page ? ['', `  Timeline: ${linkTo(finding, page)}`] : [];
      return [[...findingLines(finding, frames), ...link].join('\n')];
    });
  }
}
