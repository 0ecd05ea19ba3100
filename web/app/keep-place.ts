/** Holds the scrolling and the focus while parts of the page are drawn anew. */

/** What tells an element from its neighbours, and is the same for the one that replaces it. */
function signatureOf(element: Element): string {
  const key = element.closest<HTMLElement>('[data-key], [data-member]')?.dataset;
  const isLeaf = element.matches('button, a, summary') && !element.parentElement?.dataset.key;
  const name = element.ariaLabel ?? (isLeaf ? element.textContent.replace(/[\d,]+/, '') : '');
  return [key?.key, key?.member, element.tagName, element.classList[0], name].join('|');
}

const find = (root: Element, selector: string, signature: string): HTMLElement | undefined =>
  [...root.querySelectorAll<HTMLElement>(selector)].find((each) => signatureOf(each) === signature);

/** Rows may come in above the reader, so a list is held by its first row in sight. */
function holdScrolling(box: HTMLElement): () => void {
  const { scrollTop } = box;
  const rows = (): HTMLElement[] => [...box.querySelectorAll<HTMLElement>('[data-key]')];
  const topOf = (row: Element): number =>
    row.getBoundingClientRect().top - box.getBoundingClientRect().top;
  const anchor =
    scrollTop > 0 ? rows().find((row) => topOf(row) + row.offsetHeight > 0) : undefined;
  const before = anchor ? topOf(anchor) : 0;
  return () => {
    box.scrollTop = scrollTop;
    const row = anchor && rows().find(({ dataset }) => dataset.key === anchor.dataset.key);
    if (row) box.scrollTop += topOf(row) - before;
  };
}

/** Boxes that scroll and outlast the update have `data-scrolls`. Rows have a `data-key`. */
export function keepingPlace(root: HTMLElement, update: () => void): void {
  const restorers = [...root.querySelectorAll<HTMLElement>('[data-scrolls]')].map(holdScrolling);
  const focused = root.contains(document.activeElement) ? document.activeElement : null;
  const signature = focused && signatureOf(focused);
  update();
  for (const restore of restorers) restore();
  if (focused && signature && document.activeElement !== focused)
    find(root, focused.tagName, signature)?.focus({ preventScroll: true });
}
