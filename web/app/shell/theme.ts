const STORAGE_KEY = 'initrace-theme';
const root = document.documentElement;

export function restoreTheme(): void {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    if (stored === 'light' || stored === 'dark') root.dataset.theme = stored;
  } catch {
    // With storage blocked, the page follows the system.
  }
}

/** Switching back to the system's theme makes the page follow the system again. */
export function toggleTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (root.dataset.theme ?? system) === 'dark' ? 'light' : 'dark';
  if (next === system) delete root.dataset.theme;
  else root.dataset.theme = next;
  try {
    if (next === system) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, next);
  } catch {
    // With storage blocked, the choice lasts as long as the page.
  }
}
