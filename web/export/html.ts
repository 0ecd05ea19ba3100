import type { Analysis } from '../../tracer/analysis/finding.ts';
import type { Story } from '../../tracer/story/story.ts';
import { embedDataOf } from '../../tracer/report/embed-data/embed-data.ts';
import { escapeMarkup } from '../../tracer/report/markup.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { describe } from '../../tracer/report/embed-data/describe.ts';
import { printable } from '../timeline/text.ts';

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";

/** One page that needs nothing else. `script` is the text of the embed's bundle. */
export function exportHtml(
  trace: Trace,
  analysis: Analysis,
  stories: Story[],
  script: string,
): string {
  const text = (words: string): string => escapeMarkup(printable(words));
  const title = text(stories.map((story) => story.title)[0] ?? 'Timeline');
  const summary = text(stories.map((story) => describe(story, analysis.findings)).join(' '));
  // Without `<`, nothing in the data can end its element. One record a line diffs well.
  const data = JSON.stringify(embedDataOf(trace, analysis, stories), null, 1)
    .replace(/\n {5,}|\n {4}(?=[}\]])/g, '')
    .replaceAll('<', '\\u003c');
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
body{max-width:1280px;margin:0 auto;padding:clamp(8px,3vw,32px);font:15px/1.5 system-ui,sans-serif}
h1{margin:0 0 12px;font-size:15px;font-weight:500}
</style>
</head>
<body>
<main>
<h1>Initialization order, traced by initrace</h1>
<initrace-timeline>
<script type="application/json">${data}</script>
<p>${summary}</p>
</initrace-timeline>
</main>
<script>${script}</script>
</body>
</html>
`;
}
