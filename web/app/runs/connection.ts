import { el } from '../dom.ts';

export type Connection = 'live' | 'cut-off' | 'deleted';

const WORDS: Record<Connection, string> = {
  live: 'Live',
  'cut-off': 'Not connected',
  deleted: 'Deleted',
};

/** Says whether what the page shows follows the server. */
export function connectionLight(): { element: HTMLElement; set(state: Connection): void } {
  const element = el('span', { class: 'connection', role: 'status' });
  return {
    element,
    set(state) {
      if (element.dataset.state === state) return;
      element.dataset.state = state;
      element.textContent = WORDS[state];
    },
  };
}
