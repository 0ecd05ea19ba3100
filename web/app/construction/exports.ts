import type { Story } from '../../../tracer/story/story.ts';
import { renderMermaid } from '../../../tracer/report/mermaid.ts';
import { renderPerfetto } from '../../../tracer/report/perfetto.ts';
import { exportHtml } from '../../export/html.ts';
import { exportSvg } from '../../export/svg.ts';
import { download } from '../download.ts';
import type { RunModel } from '../run-model.ts';
import { fileStem } from '../text.ts';

export type ExportFormat = 'html' | 'svg' | 'mermaid' | 'perfetto';

async function embedScript(): Promise<string> {
  const response = await fetch('embed.js');
  if (!response.ok) throw new Error(`The server answered ${response.status} for embed.js.`);
  return response.text();
}

export async function saveExport(
  format: ExportFormat,
  { trace, analysis }: RunModel,
  story: Story,
): Promise<void> {
  const stem = fileStem(story.className);
  switch (format) {
    case 'html':
      return download(
        `${stem}.html`,
        'text/html',
        exportHtml(trace, analysis, [story], await embedScript()),
      );
    case 'svg':
      return download(
        `${stem}.svg`,
        'image/svg+xml',
        exportSvg(story, analysis.findings, document),
      );
    case 'mermaid':
      return download(`${stem}.mmd`, 'text/vnd.mermaid', renderMermaid(story, analysis));
    case 'perfetto':
      return download(`${stem}.perfetto.json`, 'application/json', renderPerfetto(story, analysis));
  }
}
