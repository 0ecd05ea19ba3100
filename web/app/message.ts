import { type Child, el } from './dom.ts';
import { icon, type IconName } from './icons.ts';

export interface Message {
  title: string;
  text: Child | Child[];
  tone?: 'info' | 'error' | 'success';
  /** Commands, links or buttons that lead on from here. */
  actions?: Child[];
  /** The heading's level: 1 if the message is all that the page shows. */
  level?: 1 | 2;
}

const icons: Record<NonNullable<Message['tone']>, IconName> = {
  info: 'info',
  error: 'error',
  success: 'check',
};

/** An empty state or an error, in the place of what could not be shown. */
export function messageView({ title, text, tone = 'info', actions, level }: Message): HTMLElement {
  return el(
    'div',
    { class: `message ${tone}`, role: tone === 'error' ? 'alert' : undefined },
    icon(icons[tone]),
    el(level === 1 ? 'h1' : 'h2', {}, title),
    el('p', {}, text),
    actions && el('div', { class: 'message-actions' }, actions),
  );
}
