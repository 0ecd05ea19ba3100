import { prose } from '../timeline/widgets/prose.ts';
import { el } from './dom.ts';
import { icon } from './icons.ts';

/** What a trace leaves out, and what its host had to say. */
export function noticeList(notices: string[]): HTMLElement | undefined {
  if (notices.length === 0) return undefined;
  return el(
    'ul',
    { class: 'notices', 'aria-label': 'Notes', tabindex: 0 },
    notices.map((notice) => el('li', {}, icon('info'), el('span', {}, prose(notice)))),
  );
}
