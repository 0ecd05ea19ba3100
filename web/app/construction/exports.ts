import type { Opening } from '../../../tracer/story/opening.ts';
import { renderMermaid } from '../../../tracer/report/mermaid.ts';
import { renderPerfetto } from '../../../tracer/report/perfetto.ts';
import { exportHtml } from '../../export/html.ts';
import { exportSvg } from '../../export/svg.ts';
import { download } from '../download.ts';
import type { RunModel } from '../run-model.ts';
import { markOf, type Position } from '../selection.ts';
import { fileStem } from '../text.ts';

export type ExportFormat = 'html' | 'svg' | 'mermaid' | 'perfetto';

async function playerScript(): Promise<string> {
  const response = await fetch('player.js');
  if (!response.ok) throw new Error(`The server answered ${response.status} for player.js.`);
  return response.text();
}

export async function saveExport(
  format: ExportFormat,
  { trace, analysis }: RunModel,
  position: Position,
): Promise<void> {
  const { story, step, member } = position;
  const finding = markOf(story, position.finding)?.finding;
  const opening: Opening =
    position.view === 'overview'
      ? { finding, view: 'overview' }
      : { finding, step, member, view: 'timeline' };
  const stem = fileStem(story.className);
  switch (format) {
    case 'html':
      return download(
        `${stem}.html`,
        'text/html',
        exportHtml(trace, analysis, [story], await playerScript(), opening),
      );
    case 'svg':
      return download(
        `${stem}.svg`,
        'image/svg+xml',
        exportSvg(story, analysis.findings, document, opening),
      );
    case 'mermaid':
      return download(`${stem}.mmd`, 'text/vnd.mermaid', renderMermaid(story, analysis, finding));
    case 'perfetto':
      return download(`${stem}.perfetto.json`, 'application/json', renderPerfetto(story, analysis));
  }
}
