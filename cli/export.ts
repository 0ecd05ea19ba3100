import { mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, extname } from 'node:path';
import { Option, type Command } from 'commander';
import type { Analysis } from '../tracer/analysis/finding.ts';
import { realPathOf, writeAtomically } from '../tracer/hosts/project/files.ts';
import { isSourceFile } from '../tracer/hosts/project/paths.ts';
import type { Opening } from '../tracer/story/opening.ts';
import type { Trace } from '../tracer/trace/format.ts';
import { InputError } from '../tracer/trace/input-error.ts';
import { reasonOf } from '../tracer/trace/system-error.ts';

const FORMATS = ['html', 'embed', 'svg', 'mermaid', 'perfetto'] as const;
type Format = (typeof FORMATS)[number];

const FORMAT_OF_EXTENSION = new Map<string, Format>([
  ['.html', 'html'],
  ['.htm', 'html'],
  ['.svg', 'svg'],
  ['.mmd', 'mermaid'],
  ['.mermaid', 'mermaid'],
  ['.json', 'perfetto'],
]);

interface ExportFlags {
  format?: Format;
  out?: string;
  class?: string;
  finding?: string;
  view?: Opening['view'];
}

async function render(
  trace: Trace,
  analysis: Analysis,
  format: Format,
  flags: ExportFlags,
): Promise<string> {
  const { chooseFinding, chooseStories, chooseStory } =
    await import('../tracer/report/embed-data/choose.ts');
  const finding = flags.finding === undefined ? undefined : chooseFinding(analysis, flags.finding);
  const opening = { finding, view: flags.view };
  if (format === 'html') {
    const { exportHtml } = await import('../web/export/html.ts');
    const script = readFileSync(new URL('../embed.js', import.meta.url), 'utf8');
    return exportHtml(
      trace,
      analysis,
      chooseStories(trace, analysis, flags.class, finding),
      script,
      opening,
    );
  }
  if (format === 'embed') {
    const { embedDataOf } = await import('../tracer/report/embed-data/embed-data.ts');
    const stories = chooseStories(trace, analysis, flags.class, finding);
    // With no `<`, source text cannot end the script element that this may be put into.
    return JSON.stringify(embedDataOf(trace, analysis, stories)).replaceAll('<', '\\u003c');
  }
  const story = chooseStory(trace, analysis, flags.class, finding);
  if (format === 'mermaid') {
    return (await import('../tracer/report/mermaid.ts')).renderMermaid(story, analysis, finding);
  }
  if (format === 'perfetto') {
    return (await import('../tracer/report/perfetto.ts')).renderPerfetto(story, analysis);
  }
  const { exportSvg } = await import('../web/export/svg.ts');
  const { parseHTML } = await import('linkedom');
  return exportSvg(story, analysis.findings, parseHTML('<html></html>').document, opening);
}

function write(path: string, content: string, tracePath: string): void {
  try {
    if (path === '') throw new Error('--out needs the name of a file');
    if (isSourceFile(path)) throw new Error('that is the name of a source file');
    const real = realPathOf(path);
    if (real && real === realPathOf(tracePath)) throw new Error('that is the trace itself');
    mkdirSync(dirname(path), { recursive: true });
    // A pipe or a device must be written to, not replaced.
    const isSpecial = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (isSpecial || path.startsWith('/dev/')) writeFileSync(path, content);
    else writeAtomically(real ?? path, content, 0o666);
  } catch (error) {
    throw new InputError(`Cannot write ${path}: ${reasonOf(error)}.`);
  }
}

async function exportTrace(path: string, flags: ExportFlags): Promise<void> {
  const format = flags.format ?? FORMAT_OF_EXTENSION.get(extname(flags.out ?? '').toLowerCase());
  if (!format) throw new InputError(`Choose a --format: ${FORMATS.join(', ')}.`);
  const { loadTrace } = await import('./load-trace.ts');
  const { analyze } = await import('../tracer/analysis/analyze.ts');
  const trace = loadTrace(path);
  const content = await render(trace, analyze(trace), format, flags);
  if (flags.out === undefined || flags.out === '-') process.stdout.write(content);
  else write(flags.out, content, path);
}

export function addExportCommand(program: Command): void {
  program
    .command('export')
    .description('write a construction as a page, a picture or a diagram to share')
    .argument('<trace>', 'a trace file')
    .addOption(
      new Option('--format <format>', 'what to write (default: by the extension of --out)').choices(
        FORMATS,
      ),
    )
    .option('--out <file>', 'where to write it (default: stdout)')
    .option('--class <name>', 'show this class (default: the one with the gravest finding)')
    .addOption(
      new Option(
        '--finding <name>',
        'show this finding: its id, its Class.member or its file:line',
      ).conflicts('class'),
    )
    .addOption(
      new Option(
        '--view <view>',
        'what html and svg open on (default: the overview, unless there is a finding)',
      ).choices(['overview', 'timeline']),
    )
    .action(exportTrace);
}
