export type KeyMap = Record<string, () => void>;

const TAKES_TEXT = 'input:not([type=range], [type=checkbox]), textarea, [contenteditable=true]';
const TAKES_SPACE = 'button, summary, input, [role=treeitem]';
/** The other keys go on stepping after a choice from a menu. */
const MENU_KEYS = /^(ArrowUp|ArrowDown|Home|End| )$/;
const SLIDER_KEYS = /^(Arrow|Home|End|Page)/;

/** Whether the focused element has a use of its own for this key. */
function isTaken(event: KeyboardEvent): boolean {
  // The composed path sees into an editor's shadow root.
  const [target] = event.composedPath();
  if (!(target instanceof Element)) return false;
  if (target.closest(`${TAKES_TEXT}, dialog`)) return true;
  if (target.matches('[type=range]')) return SLIDER_KEYS.test(event.key);
  if (target.matches('select')) return MENU_KEYS.test(event.key);
  return event.key === ' ' && target.matches(TAKES_SPACE);
}

/** Binds single keys on the whole page until the signal aborts. */
export function bindKeys(keys: KeyMap, signal?: AbortSignal, isActive = (): boolean => true): void {
  const listener = (event: KeyboardEvent): void => {
    if (event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const action = keys[event.key];
    if (!action || !isActive() || isTaken(event)) return;
    event.preventDefault();
    action();
  };
  document.addEventListener('keydown', listener, { signal });
}
