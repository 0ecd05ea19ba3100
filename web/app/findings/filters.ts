import type { Finding } from '../../../tracer/analysis/finding.ts';
import { el, fill } from '../dom.ts';
import { formatNumber } from '../text.ts';

/** Fewer findings than this are read at a glance. */
const FEWEST = 6;

const FACETS: [name: string, valueOf: (finding: Finding) => string][] = [
  ['level', ({ severity }) => severity],
  ['kind', ({ kind }) => kind],
  ['file', ({ at }) => at.file],
];

export interface Filters {
  element: HTMLElement;
  /** Offers the values that these findings have, and keeps each choice that is still among them. */
  offer(findings: Finding[]): void;
  passes(finding: Finding): boolean;
  clear(): void;
}

export function createFilters(onchange: () => void): Filters {
  const selects = FACETS.map(([name]) =>
    el('select', { 'aria-label': `Filter by ${name}`, onchange }),
  );
  const element = el('div', { class: 'finding-filters' }, selects);
  return {
    element,
    offer(findings) {
      element.hidden = findings.length < FEWEST;
      FACETS.forEach(([name, valueOf], index) => {
        const select = selects[index]!;
        const chosen = element.hidden ? '' : select.value;
        const counts = new Map<string, number>();
        for (const value of findings.map(valueOf)) counts.set(value, (counts.get(value) ?? 0) + 1);
        fill(
          select,
          el('option', { value: '' }, `Any ${name}`),
          [...counts].map(([value, count]) =>
            el(
              'option',
              { value, selected: value === chosen },
              `${value} (${formatNumber(count)})`,
            ),
          ),
        );
      });
    },
    passes: (finding) =>
      FACETS.every(([, valueOf], index) => ['', valueOf(finding)].includes(selects[index]!.value)),
    clear: () => selects.forEach((select) => (select.value = '')),
  };
}
