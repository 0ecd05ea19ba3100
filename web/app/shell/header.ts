import { el } from '../dom.ts';
import { showEditorSettings } from '../editor-link.ts';
import { icon } from '../icons.ts';
import { showShortcuts } from './shortcuts.ts';
import { toggleTheme } from './theme.ts';

const sections = { Runs: '#', Samples: '#samples', Playground: '#playground' };

export type Section = keyof typeof sections;

export interface Header {
  element: HTMLElement;
  setSection(section: Section): void;
}

export function createHeader(): Header {
  const links = Object.entries(sections).map(([name, href]) => el('a', { href }, name));
  const tool = (label: string, content: Node | string, onclick: () => void): HTMLElement =>
    el('button', { class: 'button quiet', 'aria-label': label, title: label, onclick }, content);
  return {
    element: el(
      'header',
      { class: 'site-header' },
      el(
        'a',
        { class: 'brand', href: '#', 'aria-label': 'initrace' },
        el('img', { src: 'icon.svg', alt: '' }),
        el('span', {}, 'initrace'),
      ),
      el('nav', { 'aria-label': 'Sections' }, links),
      tool('Editor settings', icon('settings'), () => showEditorSettings()),
      tool('Switch between light and dark', icon('theme'), toggleTheme),
      tool('Keyboard shortcuts', '?', showShortcuts),
    ),
    setSection(section) {
      for (const link of links) link.ariaCurrent = link.textContent === section ? 'page' : null;
    },
  };
}
