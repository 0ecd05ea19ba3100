import { el } from '../dom.ts';

const PAGE_SIZE = 100;

export interface PagedList {
  /** The list, and the button that lengthens it. */
  elements: HTMLElement[];
  /** Lengthens the list as far as an item, and returns that. */
  itemAt(position: number): Element | undefined;
}

export function pagedList<Item>(
  className: string,
  items: Item[],
  draw: (item: Item) => HTMLElement,
  least = 0,
): PagedList {
  const list = el('ol', { class: className });
  const onclick = (): void => growTo(list.childElementCount + PAGE_SIZE);
  const more = el('button', { class: 'button more', onclick }, 'Show more');
  function growTo(count: number): void {
    list.append(...items.slice(list.childElementCount, count).map(draw));
    more.hidden = list.childElementCount >= items.length;
  }
  growTo(Math.max(least, PAGE_SIZE));
  return {
    elements: [list, more],
    itemAt(position) {
      growTo(position + 1);
      return list.children[position];
    },
  };
}
