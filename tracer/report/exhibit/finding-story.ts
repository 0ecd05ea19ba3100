import type { Analysis, Finding } from '../../analysis/finding.ts';
import { ImportGraph } from '../../analysis/import-cycle.ts';
import { locationOf } from '../../analysis/lookup.ts';
import type { Span, Story } from '../../analysis/story/story.ts';
import { code } from '../../analysis/story/words.ts';
import type { Site, Trace } from '../../trace/format.ts';

function faultSiteOf(trace: Trace, { at }: Finding): Site | undefined {
  const fault = trace.faults.find(({ site }) => {
    const { file, line, column } = locationOf(trace, site);
    return file === at.file && line === at.line && column === at.column;
  });
  return fault && trace.sites[fault.site];
}

/** The files that are loading, outermost first: those of the import cycle, or just this one. */
function loadingFiles(trace: Trace, file: string, site: Site | undefined): string[] {
  const cycle =
    site?.from === undefined ? undefined : new ImportGraph(trace).cycle(file, site.from);
  return cycle?.slice(1) ?? [file];
}

/** A story for a finding that happened outside any construction. Its lanes are files. */
export function storyOfFinding(trace: Trace, analysis: Analysis, index: number): Story {
  const finding = analysis.findings[index]!;
  const { at, className, consequence, count } = finding;
  const site = faultSiteOf(trace, finding);
  const used = site?.kind === 'class-use' ? site.name : undefined;
  const title = site?.usage === 'extends' ? `class ${className} extends ${used}` : className;
  const files = loadingFiles(trace, at.file, site);
  const threw = consequence !== undefined;
  const story: Story = {
    construction: -1,
    kind: 'static',
    className,
    title,
    count,
    outcome: threw ? 'threw' : 'returned',
    lanes: files.map((name) => ({ name, kind: 'traced' })),
    steps: [],
    spans: [],
    lifelines: [],
    marks: [],
    notices: [],
  };

  const end = files.length + (threw ? 1 : 0);
  files.forEach((file, lane) => {
    const next = files[lane + 1];
    const label = next ? `import ${next}` : title;
    const kind: Span['kind'] = next ? 'super' : 'body';
    const parent = lane > 0 ? lane - 1 : undefined;
    story.spans.push({
      kind,
      label,
      lane,
      parent,
      start: lane,
      end,
      threw,
      virtual: false,
      startsFolded: false,
    });
    const sentence = next
      ? `${code(file)} imports ${code(next)}, which has to run first.`
      : `${code(file)} runs${lane > 0 ? `, while ${code(files[0]!)} is still waiting` : ''}.`;
    story.steps.push({ kind: 'enter', label, sentence, span: lane, at: next ? undefined : at });
  });

  const [span, step] = [files.length - 1, files.length];
  const lifeline = used === undefined ? undefined : 0;
  if (used !== undefined) story.lifelines.push({ name: used, changes: [], reads: [{ step }] });
  const label = `${used ?? 'this'} too early`;
  story.steps.push({ kind: 'fault', label, sentence: finding.message, at, span, lifeline });
  if (threw) story.steps.push({ kind: 'throw', label: 'throw', sentence: consequence, at, span });
  story.marks.push({ finding: index, step, lifeline });
  return story;
}
