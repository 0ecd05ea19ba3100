/** What stands under the findings: the observations, and the classes that no construction checked. */
import type { Coverage, Observation } from '../../../tracer/analysis/finding.ts';
import { describeUnchecked } from '../../../tracer/report/coverage-text.ts';
import type { Trace } from '../../../tracer/trace/format.ts';
import { prose } from '../../timeline/widgets/prose.ts';
import { el } from '../dom.ts';
import type { PlaceLink } from '../editor-link.ts';
import { fullPlace, plural, shortPlace } from '../text.ts';
import { pagedList } from './paged-list.ts';

const aside = (name: string, summary: string, list: HTMLElement[]): HTMLElement =>
  el('details', { class: 'aside', id: name }, el('summary', { 'data-key': name }, summary), list);

export function observationList(
  trace: Trace,
  observations: Observation[],
  onOpen: (observation: Observation) => void,
  link?: PlaceLink,
): HTMLElement | undefined {
  if (observations.length === 0) return undefined;
  const { elements } = pagedList('aside-list', observations, (observation) =>
    el(
      'li',
      { 'data-key': observation.id },
      el(
        'button',
        { onclick: () => onOpen(observation), disabled: observation.occurrences.length === 0 },
        prose(observation.message),
        ' ',
        el(
          'span',
          { class: 'place', title: fullPlace(observation.at) },
          shortPlace(trace, observation.at),
        ),
      ),
      link?.(observation.at),
    ),
  );
  return aside(
    'observations',
    `${plural(observations.length, 'observation')} without effect`,
    elements,
  );
}

export function uncheckedList(
  trace: Trace,
  coverage: Coverage,
  link?: PlaceLink,
): HTMLElement | undefined {
  const summary = describeUnchecked(coverage);
  if (summary === undefined) return undefined;
  const { elements } = pagedList('aside-list', coverage.unchecked, ({ name, at }) =>
    el(
      'li',
      {},
      el('code', {}, name),
      el('span', { class: 'place', title: fullPlace(at) }, shortPlace(trace, at)),
      link?.(at),
    ),
  );
  return aside('unchecked', summary, elements);
}
