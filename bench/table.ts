import { median, type Comparison } from './measure.ts';

const figure = (value: number): string =>
  value.toLocaleString('en-US', { maximumFractionDigits: value < 100 ? 1 : 0 });

function spread(values: number[], unit: string): string {
  const range = ` (${figure(Math.min(...values))}–${figure(Math.max(...values))})`;
  return `${figure(median(values))} ${unit}${values.length > 1 ? range : ''}`;
}

const ratio = (values: number[], beside = [1]): number => median(values) / median(beside);

export const holds = (line: Comparison): boolean =>
  ratio(line.measured, line.beside) <= line.target;

/** A Markdown table, padded so that it also reads well in a terminal. */
export function renderTable(lines: Comparison[]): string {
  const head = ['Work', 'initrace', 'Beside', 'Ratio', 'Target', 'Holds', 'Coverage'];
  const body = lines.map((line) => [
    line.work,
    spread(line.measured, line.unit),
    line.beside ? `${line.besideName}: ${spread(line.beside, line.unit)}` : '',
    line.beside ? `${ratio(line.measured, line.beside).toFixed(2)}×` : '',
    `≤ ${line.target}${line.beside ? '×' : ` ${line.unit}`}`,
    holds(line) ? 'yes' : 'NO',
    line.coverage ? `${ratio(line.coverage, line.beside).toFixed(2)}×` : '',
  ]);
  const widths = head.map((_, column) =>
    Math.max(...[head, ...body].map((cells) => cells[column]!.length)),
  );
  return [head, widths.map((width) => '-'.repeat(width)), ...body]
    .map((cells) => `| ${cells.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`)
    .join('\n');
}
