import type { Analysis } from '../../tracer/analysis/finding.ts';
import type { Opening } from '../../tracer/story/opening.ts';
import type { Story } from '../../tracer/story/story.ts';
import { embedDataOf } from '../../tracer/report/embed-data/embed-data.ts';
import { escapeMarkup } from '../../tracer/report/markup.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { describe } from '../../tracer/report/embed-data/describe.ts';
import { printable } from '../timeline/text.ts';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** One page that needs nothing else. `script` is the text of `embed.js`. */
export function exportHtml(
  trace: Trace,
  analysis: Analysis,
  stories: Story[],
  script: string,
  { finding = -1, step, member, view }: Opening = {},
): string {
  const text = (words: string): string => escapeMarkup(printable(words));
  const title = text(stories.map((story) => story.title)[0] ?? 'Timeline');
  const summary = text(stories.map((story) => describe(story, analysis.findings)).join(' '));
  // Without `<`, nothing in the data can end its element. One record a line diffs well.
  const data = JSON.stringify(embedDataOf(trace, analysis, stories), null, 1)
    .replace(/\n {5,}|\n {4}(?=[}\]])/g, '')
    .replaceAll('<', '\\u003c');
  const opening = {
    finding: analysis.findings[finding]?.id,
    step: step === undefined ? undefined : String(step + 1),
    member,
    view,
  };
  const attributes = Object.entries(opening).map(([name, value]) =>
    value === undefined ? '' : ` ${name}="${text(value)}"`,
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title} · initrace</title>
<link rel="icon" href="data:,">
<style>
:root{color-scheme:light dark;background:light-dark(#f6f7fa,#0e1016)}
body{max-width:1280px;margin:0 auto;padding:12px clamp(8px,3vw,32px);font:15px/1.5 system-ui,sans-serif}
initrace-timeline{margin:0}
h1{margin:0 0 8px;font-size:15px;font-weight:500}
</style>
</head>
<body>
<main>
<h1>Initialization order, ${stories.every(({ predicted }) => predicted) ? 'predicted' : 'traced'} by initrace</h1>
<initrace-timeline${attributes.join('')}>
<script type="application/json">${data}</script>
<p>${summary}</p>
</initrace-timeline>
</main>
<script>${script}</script>
</body>
</html>
`;
}
