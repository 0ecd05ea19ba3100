import type { Finding, Severity } from '../../tracer/analysis/finding.ts';
import { el } from './dom.ts';
import { icon } from './icons.ts';
import { formatNumber, plural } from './text.ts';

export interface Tally {
  errors: number;
  warnings: number;
}

export function tally(findings: Finding[]): Tally {
  const errors = findings.filter((finding) => finding.severity === 'error').length;
  return { errors, warnings: findings.length - errors };
}

/** One badge for each severity that occurs. A `terse` one shows its icon and number only. */
export function badges({ errors, warnings }: Tally, terse = false): HTMLElement[] {
  const counts: [Severity, number][] = [
    ['error', errors],
    ['warning', warnings],
  ];
  return counts
    .filter(([, count]) => count > 0)
    .map(([severity, count]) => {
      const label = plural(count, severity);
      const named = terse && { role: 'img', 'aria-label': label, title: label };
      return el(
        'span',
        { class: `badge ${severity}`, ...named },
        icon(severity),
        terse ? formatNumber(count) : label,
      );
    });
}

export const cleanBadge = (): HTMLElement =>
  el('span', { class: 'badge success' }, icon('check'), 'No findings');
