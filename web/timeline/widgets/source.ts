import type { Finding, Location } from '../../../tracer/analysis/finding.ts';
import { excerptOf, LONGEST_LINE, type Lines } from '../../../tracer/report/embed-data/excerpt.ts';
import { printable } from '../text.ts';
import { element } from './dom.ts';
import { tokenKinds } from './tokens.ts';

const covers = (at: Location, line: number, column: number): boolean =>
  (line > at.line || (line === at.line && column >= at.column)) &&
  (line < at.endLine || (line === at.endLine && column < at.endColumn));

/** Only the first line of a range is marked, or a constructor would light up whole. */
const starts = (at: Location, line: number, column: number): boolean =>
  line === at.line && covers(at, line, column);

function codeLine(text: string, line: number, at: Location, findings: Finding[]): HTMLElement {
  const code = element('code');
  let piece: HTMLElement | undefined;
  tokenKinds(text).forEach((kind, index) => {
    const finding = findings.find((candidate) => starts(candidate.at, line, index + 1));
    const className = [
      kind && `it-token-${kind}`,
      starts(at, line, index + 1) && 'it-here',
      finding && `it-squiggle it-${finding.severity}`,
    ]
      .filter(Boolean)
      .join(' ');
    if (piece?.className !== className) piece = code.appendChild(element('span', className));
    piece.textContent += text[index]!;
  });
  for (const span of code.children) {
    span.textContent = (span.textContent ?? '').split('\t').map(printable).join('\t');
  }
  return code;
}

/** The lines around a place, with the place highlighted and findings underlined. */
export function sourceExcerpt(lines: Lines, at: Location, findings: Finding[]): HTMLElement {
  const body = element('div', 'it-source-lines');
  const inFile = findings.filter((finding) => finding.at.file === at.file);
  const [first, last] = excerptOf(at, lines.length);
  for (let line = first; line <= last; line++) {
    const text = (lines[line - 1] ?? '').slice(0, LONGEST_LINE);
    const number = element('span', 'it-line-number', String(line));
    const row = element('div', 'it-line', number, codeLine(text, line, at, inFile));
    row.classList.toggle('it-line-here', line === at.line);
    row.dataset.line = String(line);
    body.append(row);
  }
  if (lines[at.line - 1] === undefined)
    body.replaceChildren(element('p', 'it-muted', 'The trace has no text for this file.'));
  const name = element('div', 'it-source-name', printable(`${at.file}:${at.line}`));
  return element('div', 'it-source', name, body);
}
