/** What an element shows of a whole trace. Data that is analysed already needs none of this. */
import { analyze } from '../../tracer/analysis/analyze.ts';
import { chooseFinding, chooseStories } from '../../tracer/report/embed-data/choose.ts';
import { embedDataOf, type EmbedData } from '../../tracer/report/embed-data/embed-data.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';

/**
 * `class` is also the page's to use for styling, so there only the name of a traced class counts,
 * or a lone capitalized word, which is more likely a misspelt one.
 */
function wantedClass(host: HTMLElement, trace: Trace): string | undefined {
  const names = new Set(trace.classes.flatMap(({ chain }) => chain.map(({ name }) => name)));
  const words = [host.className, ...host.classList];
  return (
    host.getAttribute('class-name') ??
    words.find((word) => names.has(word)) ??
    /^[A-Z][A-Za-z]*$/.exec(host.className)?.[0]
  );
}

export function fromTrace(json: unknown, host: HTMLElement): EmbedData {
  const trace = parseTrace(json);
  const analysis = analyze(trace);
  const wanted = host.getAttribute('finding');
  const finding = wanted === null ? undefined : chooseFinding(analysis, wanted);
  const stories = chooseStories(trace, analysis, wantedClass(host, trace), finding);
  return embedDataOf(trace, analysis, stories);
}
