import './gallery.css';
import { catalogue } from '../../tracer/analysis/catalogue.ts';
import { cleanBadge } from '../app/badges.ts';
import { el, fill, type Mounted } from '../app/dom.ts';
import { icon } from '../app/icons.ts';
import { hashOf } from '../app/route.ts';
import { prose } from '../timeline/widgets/prose.ts';
import { playgroundParams } from './links.ts';
import { groupSamples, type Sample } from './sample.ts';
import { mountWithSamples } from './with-samples.ts';

const linkTo = ({ name }: Sample, fixed: boolean): string =>
  hashOf(playgroundParams({ sample: name, fixed }));

function kindBadges({ findings }: Sample): HTMLElement[] {
  if (findings.length === 0) return [cleanBadge()];
  return [...new Set(findings.map(({ kind }) => kind))].map((kind) => {
    const { severity } = catalogue[kind];
    return el('span', { class: `badge ${severity}` }, icon(severity), kind);
  });
}

function outputs({ prints, throws, fixedPrints }: Sample): HTMLElement {
  const row = (label: string, text: string): HTMLElement[] => [
    el('dt', {}, label),
    el('dd', {}, text),
  ];
  return el(
    'dl',
    {},
    throws ? row('Throws', throws) : row('Prints', prints.join('\n')),
    fixedPrints && row('Fixed', fixedPrints.join('\n')),
  );
}

const card = (sample: Sample): HTMLElement =>
  el(
    'li',
    { class: 'sample-card card' },
    el('h3', {}, el('a', { href: linkTo(sample, false) }, sample.title)),
    el('p', {}, prose(sample.explanation)),
    outputs(sample),
    el(
      'footer',
      {},
      kindBadges(sample),
      sample.fix &&
        el(
          'a',
          { href: linkTo(sample, true), 'aria-label': `See the fix: ${sample.title}` },
          'See the fix',
        ),
    ),
  );

const gallery = (samples: Sample[]): HTMLElement =>
  el(
    'div',
    { class: 'gallery page' },
    el('h1', {}, 'Samples'),
    el(
      'p',
      { class: 'muted' },
      `${samples.length} small programs, one lesson each. All of them pass `,
      el('code', {}, 'tsc --strict'),
      '. Open one to step through it and change it.',
    ),
    groupSamples(samples).map(([group, members]) =>
      el('section', {}, el('h2', {}, group), el('ul', {}, members.map(card))),
    ),
  );

export const mountGallery = (container: HTMLElement): Mounted =>
  mountWithSamples(container, (samples) => fill(container, gallery(samples)));
