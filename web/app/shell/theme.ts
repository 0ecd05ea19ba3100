import { saveSetting, setting } from '../settings.ts';

const root = document.documentElement;

export function restoreTheme(): void {
  const stored = setting('theme');
  if (stored === 'light' || stored === 'dark') root.dataset.theme = stored;
}

/** Switching back to the system's theme makes the page follow the system again. */
export function toggleTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (root.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  if (next === system) delete root.dataset.theme;
  else root.dataset.theme = next;
  saveSetting('theme', root.dataset.theme);
}
