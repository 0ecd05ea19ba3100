import { printable, segmentsOf } from '../text.ts';
import { element } from './dom.ts';

/** A sentence, with what stands between backticks as code. */
export function prose(sentence: string): DocumentFragment {
  const fragment = document.createDocumentFragment();
  for (const { text, code } of segmentsOf(printable(sentence))) {
    fragment.append(code ? element('code', 'it-inline', text) : text);
  }
  return fragment;
}
