import type { Finding } from '../../../tracer/analysis/finding.ts';
import { el, fill } from '../dom.ts';
import { formatNumber } from '../text.ts';

/** Fewer findings than this are read at a glance. */
const FEWEST = 6;

const FACETS = {
  level: ({ severity }: Finding): string => severity,
  kind: ({ kind }: Finding): string => kind,
  file: ({ at }: Finding): string => at.file,
};

type Facet = keyof typeof FACETS;
export const FACET_NAMES = Object.keys(FACETS) as Facet[];
export type Filters = Partial<Record<Facet, string>>;

export const passes = (finding: Finding, filters: Filters): boolean =>
  FACET_NAMES.every((name) => (filters[name] ?? FACETS[name](finding)) === FACETS[name](finding));

export interface FilterMenus {
  element: HTMLElement;
  /** Offers the values that these findings have, and returns those of the `filters` that are among them. */
  offer(findings: Finding[], filters: Filters): Filters;
}

export function createFilterMenus(onChange: (filters: Filters) => void): FilterMenus {
  let isByPointer = false;
  const chosen = (): Filters =>
    Object.fromEntries(
      FACET_NAMES.map((name, index) => [name, selects[index]!.value || undefined]),
    );
  const selects: HTMLSelectElement[] = FACET_NAMES.map((name) =>
    el('select', {
      'aria-label': `Filter by ${name}`,
      onpointerdown: () => (isByPointer = true),
      onkeydown: () => (isByPointer = false),
      onchange({ target }) {
        // Someone who chose with the pointer does not expect the next key to change the choice.
        if (isByPointer) (target as HTMLElement).blur();
        onChange(chosen());
      },
    }),
  );
  const element = el('div', { class: 'finding-filters' }, selects);
  return {
    element,
    offer(findings, filters) {
      FACET_NAMES.forEach((name, index) => {
        const counts = new Map<string, number>();
        for (const value of findings.map(FACETS[name]))
          counts.set(value, (counts.get(value) ?? 0) + 1);
        fill(
          selects[index]!,
          el('option', { value: '' }, `Any ${name}`),
          [...counts].map(([value, count]) =>
            el(
              'option',
              { value, selected: value === filters[name] },
              `${value} (${formatNumber(count)})`,
            ),
          ),
        );
      });
      element.hidden = findings.length < FEWEST && selects.every(({ value }) => !value);
      return chosen();
    },
  };
}
