import { type Child, el } from '../dom.ts';
import { icon } from '../icons.ts';
import { messageOf } from '../text.ts';

const INFO_LIFETIME_MS = 8000;

export const toasts = el('div', { class: 'toasts', role: 'status' });

/** A passing message. An error stays until it is dismissed. */
export function toast(tone: 'info' | 'error', ...content: Child[]): void {
  const dismiss = (): void => item.remove();
  const item = el(
    'div',
    { class: `toast ${tone}` },
    icon(tone),
    el('p', {}, content),
    el(
      'button',
      { class: 'button quiet', 'aria-label': 'Dismiss', onclick: dismiss },
      icon('close'),
    ),
  );
  toasts.append(item);
  if (tone === 'info') setTimeout(dismiss, INFO_LIFETIME_MS);
}

/** Runs something that the user asked for, and says so if it fails. */
export async function attempt(failure: string, action: () => Promise<void> | void): Promise<void> {
  try {
    await action();
  } catch (error) {
    toast('error', el('strong', {}, failure), ' ', messageOf(error));
  }
}
