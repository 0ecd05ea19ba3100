export type Child = Node | string | false | null | undefined;

type Listeners = {
  [Name in keyof HTMLElementEventMap as `on${Name}`]?: (event: HTMLElementEventMap[Name]) => void;
};
export type Attributes = Listeners & Record<string, unknown>;

export interface Mounted {
  destroy(): void;
}

/** Makes an element. Strings become text nodes, so nothing from a trace is ever parsed as markup. */
export function el<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Child | Child[])[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === 'function') element.addEventListener(name.slice(2), value as () => void);
    else if (typeof value === 'boolean' && !name.startsWith('aria-'))
      element.toggleAttribute(name, value);
    else if (value !== undefined) element.setAttribute(name, String(value));
  }
  fill(element, ...children);
  return element;
}

/** Replaces an element's children, leaving out the false and the missing. */
export function fill(element: Element, ...children: (Child | Child[])[]): void {
  const fragment = document.createDocumentFragment();
  for (const child of children.flat()) if (child) fragment.append(child);
  element.replaceChildren(fragment);
}

/** Scrolls one box, and never the page, just far enough to show an element inside it. */
export function revealIn(box: HTMLElement, element: Element): void {
  const margin = 8;
  const outer = box.getBoundingClientRect();
  const inner = element.getBoundingClientRect();
  const above = inner.top - outer.top - margin;
  const below = inner.bottom - outer.bottom + margin;
  if (above < 0 || below > 0) box.scrollTop += above < 0 ? above : Math.min(above, below);
  if (inner.left < outer.left) box.scrollLeft += inner.left - outer.left;
  else if (inner.right > outer.right) box.scrollLeft += inner.right - outer.right;
}

let idCount = 0;

export const uniqueId = (prefix: string): string => `${prefix}-${++idCount}`;
