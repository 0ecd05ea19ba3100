import type { Call, Finding } from '../analysis/finding.ts';
import { shellWord } from '../story/history-words.ts';
import { code, describePrediction, formatNumber, plural } from '../story/words.ts';
import { appendTo } from '../trace/lists.ts';
import type { CodeFrames, Pointer } from './code-frame.ts';
import { formatPlace, oneLine, type Style } from './style.ts';
import { padEnd, widthOf } from './width.ts';

const HEADING_WIDTH = 8;
/** Halves of a finding that are at most this many lines apart share one excerpt. */
const NEAR = 4;
/** A longer chain keeps this many calls at each end. */
const CHAIN_END = 6;

function chainLines(chain: Call[], style: Style): string[] {
  const hidden = chain.length - 2 * CHAIN_END;
  const calls: Call[] =
    hidden > 1
      ? [
          ...chain.slice(0, CHAIN_END),
          { label: `… ${plural(hidden, 'more call')}` },
          ...chain.slice(-CHAIN_END),
        ]
      : chain;
  const labels = calls.map(({ label }, index) => (index ? '→ ' : '') + oneLine(label));
  const column = Math.min(48, Math.max(...labels.map(widthOf)));
  return calls.map(({ at }, index) =>
    at ? `${padEnd(labels[index]!, column)}  ${style.colors.dim(formatPlace(at))}` : labels[index]!,
  );
}

function excerpts(finding: Finding, frames: CodeFrames, gutter: number): string[] {
  const { blue, bold } = frames.style.colors;
  const { at, labels, severity } = finding;
  const paint = frames.style.severity(severity);
  const groups: Pointer[][] = [
    [{ at, underline: '^', label: labels.underline, paint, context: 1 }],
  ];
  for (const { at: other, label } of finding.related) {
    if (!other) continue;
    const pointer: Pointer = {
      at: other,
      underline: '-',
      label: oneLine(label.replace(/^(This|The|An?)\b/, (word) => word.toLowerCase())),
      paint: (text) => bold(blue(text)),
      context: 0,
    };
    const near =
      other.file === at.file && Math.abs(other.line - at.line) <= NEAR && frames.linesAt(at);
    // Without a heading of its own, the place goes with the label, where a terminal can link it.
    if (near) groups[0]!.push({ ...pointer, label: `${pointer.label} (${formatPlace(other)})` });
    else groups.push([pointer]);
  }
  const margin = ' '.repeat(gutter + 1);
  return groups.flatMap((pointers, index) => [
    ...(index ? [margin + blue('│')] : []),
    `${margin}${blue(index ? '├─' : '┌─')} ${formatPlace(pointers[0]!.at)}`,
    ...frames.draw(pointers, gutter),
  ]);
}

export function findingLines(finding: Finding, frames: CodeFrames): string[] {
  const { style } = frames;
  const { bold, green } = style.colors;
  const lastLine = finding.related.reduce(
    (last, { at }) => Math.max(last, at?.line ?? 0),
    finding.at.line + 1,
  );
  const gutter = Math.max(2, String(lastLine).length) + 1;
  const heading = (text: string, paint = bold): string =>
    padEnd(`  ${paint(text)}`, HEADING_WIDTH + 2);
  const section = (name: string, text: string | undefined, paint = bold): string[] =>
    text ? style.paragraph(heading(name, paint), text) : [];
  const { severity, kind, count, test, include } = finding;
  return [
    ...style.paragraph(
      `${style.severity(severity)(`${severity}[${kind}]`)}${bold(':')} `,
      finding.message,
      2,
      bold,
    ),
    ...excerpts(finding, frames, gutter),
    '',
    ...chainLines(finding.chain, style).map(
      (line, index) => heading(index ? '' : `${finding.labels.chain ?? 'calls'}:`) + line,
    ),
    ...finding.related.flatMap(({ chain = [] }) =>
      chainLines(chain, style).map((line, index) => heading(index ? '' : 'write:') + line),
    ),
    ...section('why:', finding.why),
    ...finding.related.flatMap(({ at, label }) => (at ? [] : section('note:', label))),
    ...section('then:', finding.consequence),
    ...section(
      'seen:',
      describePrediction(finding) ?? (count > 1 ? `${formatNumber(count)} times` : undefined),
    ),
    ...section('test:', test),
    ...section('fix:', finding.fix, (text) => bold(green(String(text)))),
    ...section(
      'hint:',
      include &&
        `To see inside the base class, run with ${code(`--include ${shellWord(include)}`)}.`,
    ),
  ];
}

/** The findings in their order, but each with those that share its cause. */
export function byCause(findings: Finding[]): Finding[][] {
  const groups = new Map<string, Finding[]>();
  for (const finding of findings) appendTo(groups, finding.sameCauseAs ?? finding.id, finding);
  return [...groups.values()];
}

export function sameCauseLines(findings: Finding[], style: Style): string[] {
  if (findings.length === 0) return [];
  const heading = `  ${style.colors.bold('also:')}`;
  return [
    `${padEnd(heading, HEADING_WIDTH + 2)}${plural(findings.length, 'more finding has', 'more findings have')} the same cause.`,
    ...findings.flatMap(({ at, severity, message }) =>
      style.paragraph(
        `${' '.repeat(HEADING_WIDTH + 2)}${formatPlace(at)} ${style.severity(severity)(severity)}: `,
        message,
        HEADING_WIDTH + 4,
      ),
    ),
  ];
}

/** A finding in full, for a tool that shows no code. `halves` word its related places. */
export const findingSentences = (
  { message, why, consequence, fix, test, predicted }: Finding,
  halves: string[],
): string[] =>
  [
    message,
    ...halves,
    why,
    consequence,
    `Fix: ${fix}`,
    test && `Test: ${test}`,
    describePrediction({ predicted }),
  ].filter((sentence): sentence is string => Boolean(sentence));
