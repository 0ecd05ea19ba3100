const prefersDark = (): MediaQueryList => matchMedia('(prefers-color-scheme: dark)');

let probe: CanvasRenderingContext2D | null;

/** Painted and read back, since a computed colour can be in any colour space. */
function isLight(colour: string): boolean {
  probe ??= document.createElement('canvas').getContext('2d', { willReadFrequently: true });
  if (!probe) return false;
  probe.clearRect(0, 0, 1, 1);
  probe.fillStyle = colour;
  probe.fillRect(0, 0, 1, 1);
  const [red = 0, green = 0, blue = 0] = probe.getImageData(0, 0, 1, 1).data;
  return 0.299 * red + 0.587 * green + 0.114 * blue > 140;
}

/**
 * Sites switch to dark by a class, an attribute or a media query; in each case the text turns
 * light. A page that sets no colours at all leaves the choice to the reader's system.
 */
export function hostIsDark(host: Element): boolean {
  const { color, colorScheme } = getComputedStyle(host);
  const isUnpainted = (node: Element | null): boolean =>
    !node || getComputedStyle(node).backgroundColor === 'rgba(0, 0, 0, 0)';
  const isBare =
    color === 'rgb(0, 0, 0)' &&
    colorScheme === 'normal' &&
    [document.documentElement, document.body].every(isUnpainted);
  return isBare ? prefersDark().matches : isLight(color);
}

/** Calls back whenever the page may have changed its scheme, until the signal is aborted. */
export function watchHostTheme(host: Element, onChange: () => void, signal: AbortSignal): void {
  const observer = new MutationObserver(onChange);
  for (let node: Node | null = host.parentNode; node;) {
    if (node instanceof Element) observer.observe(node, { attributes: true });
    node = node instanceof ShadowRoot ? node.host : node.parentNode;
  }
  signal.addEventListener('abort', () => observer.disconnect());
  prefersDark().addEventListener('change', onChange, { signal });
  // A colour that fades has its new value only at the end.
  const onFaded = ({ propertyName }: TransitionEvent): void => {
    if (propertyName === 'color') onChange();
  };
  document.addEventListener('transitionend', onFaded, { signal });
}
