import { el, fill, type Mounted } from '../dom.ts';
import { messageView } from '../message.ts';
import { currentParams } from '../route.ts';
import { mountRunList } from '../runs/list-page.ts';
import { mountRunPage } from '../runs/run-page.ts';
import { messageOf } from '../text.ts';
import type { Section } from './header.ts';

export interface Page extends Mounted {
  /** Follows a change of the URL in place, if it can. */
  navigate?(params: URLSearchParams): boolean;
}

type Mount = (container: HTMLElement, params: URLSearchParams) => Page;

interface Route {
  /** The parameter whose presence selects the route. */
  key: string;
  section: Section;
  load(): Promise<Mount>;
}

const runList: Route = { key: '', section: 'Runs', load: async () => mountRunList };
const routes: Route[] = [
  { key: 'run', section: 'Runs', load: async () => mountRunPage },
  {
    key: 'compare',
    section: 'Runs',
    load: async () => (await import('../compare/compare-page.ts')).mountComparePage,
  },
  {
    key: 'playground',
    section: 'Playground',
    load: async () => (await import('../../playground/playground.ts')).mountPlayground,
  },
  {
    key: 'samples',
    section: 'Samples',
    load: async () => (await import('../../playground/gallery.ts')).mountGallery,
  },
];

function failure(error: unknown): HTMLElement {
  const reload = el('button', { class: 'button', onclick: () => location.reload() }, 'Reload');
  const title = 'Cannot show this page';
  return messageView({ tone: 'error', level: 1, title, text: messageOf(error), actions: [reload] });
}

/** Keeps `main` showing the page that the URL names. */
export function startRouter(main: HTMLElement, onSection: (section: Section) => void): void {
  let page: Page | undefined;
  let latest = 0;

  async function follow(): Promise<void> {
    const params = currentParams();
    if (page?.navigate?.(params)) return;
    const turn = ++latest;
    const route = routes.find(({ key }) => params.has(key)) ?? runList;
    page?.destroy();
    page = undefined;
    fill(main);
    onSection(route.section);
    document.title = `${route.section} · initrace`;
    if (turn > 1) main.focus();
    try {
      const mount = await route.load();
      if (turn === latest) page = mount(main, params);
    } catch (error) {
      if (turn === latest) fill(main, failure(error));
    }
  }

  addEventListener('hashchange', follow);
  void follow();
}
