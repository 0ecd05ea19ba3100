import type { Finding, Location } from '../../../tracer/analysis/finding.ts';
import { describePrediction } from '../../../tracer/story/words.ts';
import { printable } from '../text.ts';
import { element } from './dom.ts';
import { prose } from './prose.ts';

export interface FindingCardOptions {
  /** Makes each place a button. */
  onPlace?(at: Location): void;
  /** Makes a link to stand after each related place. */
  link?(at: Location): HTMLElement;
  /** Only the kind, the place and the message. */
  brief?: boolean;
}

function place(at: Location, { onPlace }: FindingCardOptions): HTMLElement {
  const text = printable(`${at.file}:${at.line}`);
  if (!onPlace) return element('span', 'it-place', text);
  const button = element('button', 'it-place', text);
  button.type = 'button';
  button.addEventListener('click', () => onPlace(at));
  return button;
}

export function findingCard(finding: Finding, options: FindingCardOptions = {}): HTMLElement {
  const { severity, kind, count, at, consequence, include, test } = finding;
  const card = element(
    'div',
    `it-finding it-${severity}`,
    element(
      'p',
      'it-finding-head',
      element('span', 'it-severity', severity === 'error' ? '✕ error' : '! warning'),
      element('span', 'it-kind', kind),
      count > 1 && element('span', 'it-muted', `${count.toLocaleString('en')} times`),
      place(at, options),
    ),
    element('p', 'it-message', prose(finding.message)),
  );
  if (options.brief) return card;

  const row = (heading: string, ...content: (Node | string)[]): HTMLElement =>
    element('p', '', element('strong', '', `${heading}: `), ...content);
  for (const { label, at: there } of finding.related) {
    card.append(
      element(
        'p',
        'it-muted',
        prose(label),
        there && ' · ',
        there && element('span', 'it-link', place(there, options), options.link?.(there)),
      ),
    );
  }
  card.append(row('Why', prose(finding.why)));
  if (consequence) card.append(row('Then', prose(consequence)));
  card.append(row('Fix', element('span', 'it-fix', prose(finding.fix))));
  const prediction = describePrediction(finding);
  if (prediction) card.append(element('p', 'it-muted', prediction));
  if (include)
    card.append(element('p', 'it-muted', prose(`\`--include ${include}\` opens the base.`)));
  if (test) card.append(element('p', 'it-muted', printable(`In the test “${test}”.`)));
  return card;
}
