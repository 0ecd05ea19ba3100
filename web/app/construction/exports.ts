import { findingsOf } from '../../../tracer/story/focus.ts';
import { viewOf, type Opening } from '../../../tracer/story/opening.ts';
import { renderMermaid } from '../../../tracer/report/mermaid.ts';
import { renderPerfetto } from '../../../tracer/report/perfetto.ts';
import { exportHtml } from '../../export/html.ts';
import { exportSvg } from '../../export/svg.ts';
import { download } from '../download.ts';
import type { RunModel } from '../run-model.ts';
import { markOf, type Position } from '../selection.ts';
import { fileStem } from '../text.ts';

export type ExportFormat = 'html' | 'svg' | 'mermaid' | 'perfetto';

async function embedScript(): Promise<string> {
  const response = await fetch('embed.js');
  if (!response.ok) throw new Error(`The server answered ${response.status} for embed.js.`);
  return response.text();
}

/** Names only what the export would not choose by itself, so that the command can write the same file. */
function openingOf({ story, step, member, finding, view }: Position): Opening {
  const mark = markOf(story, finding);
  const isOverview = view === 'overview';
  const opening = {
    finding: findingsOf(story).length > 1 ? mark?.finding : undefined,
    ...(!isOverview && { step: step === mark?.step ? undefined : step, member }),
  };
  const wanted = isOverview ? view : 'timeline';
  return viewOf(story, opening) === wanted ? opening : { ...opening, view: wanted };
}

export async function saveExport(
  format: ExportFormat,
  { trace, analysis }: RunModel,
  position: Position,
): Promise<void> {
  const { story } = position;
  const opening = openingOf(position);
  const stem = fileStem(story.className);
  switch (format) {
    case 'html':
      return download(
        `${stem}.html`,
        'text/html',
        exportHtml(trace, analysis, [story], await embedScript(), opening),
      );
    case 'svg':
      return download(
        `${stem}.svg`,
        'image/svg+xml',
        exportSvg(story, analysis.findings, document, opening),
      );
    case 'mermaid':
      return download(
        `${stem}.mmd`,
        'text/vnd.mermaid',
        renderMermaid(story, analysis, opening.finding),
      );
    case 'perfetto':
      return download(`${stem}.perfetto.json`, 'application/json', renderPerfetto(story, analysis));
  }
}
