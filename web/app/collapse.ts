import { type Child, el } from './dom.ts';
import { icon } from './icons.ts';
import { saveSetting, setting } from './settings.ts';

/** A button that gives `panel` the class `collapsed`, and remembers it under `name`. */
export function collapseButton(
  panel: HTMLElement,
  name: string,
  content: Child[] = [icon('chevron'), name],
): HTMLElement {
  const key = `collapsed-${name}`;
  const apply = (collapsed: boolean): void => {
    panel.classList.toggle('collapsed', collapsed);
    button.ariaExpanded = String(!collapsed);
    button.title = `${collapsed ? 'Show' : 'Hide'} ${name.toLowerCase()}`;
  };
  const onclick = (): void => {
    const collapsed = !panel.classList.contains('collapsed');
    saveSetting(key, collapsed ? 'yes' : undefined);
    apply(collapsed);
  };
  const button = el('button', { class: 'collapse', 'aria-label': name, onclick }, content);
  apply(setting(key) !== undefined);
  return button;
}
