/** Runs in the page, as text, so it may use nothing from outside itself. `upstream` is an origin. */
export function adaptPage(upstream: string): void {
  // A framework that hydrates the whole document expects no stranger in it.
  globalThis.document?.currentScript?.remove();

  const parse = (address: unknown): URL | null => {
    try {
      return new URL(address as string, globalThis.document?.baseURI ?? location.href);
    } catch {
      return null;
    }
  };
  /** The upstream is another origin now, whose answers the browser would not let the page read. */
  function move(address: unknown): unknown {
    const url = typeof address === 'string' || address instanceof URL ? parse(address) : null;
    if (url?.origin.replace(/^ws/, 'http') !== upstream) return address;
    const origin = url.protocol.startsWith('ws') ? `ws://${location.host}` : location.origin;
    return origin + url.href.slice(url.origin.length);
  }

  type Callable = (...args: unknown[]) => unknown;
  function moveArgument(owner: object | undefined, name: string, position: number = 0): void {
    const holder = owner as Record<string, Callable | undefined> | undefined;
    if (!holder?.[name]) return;
    const moved = (args: unknown[]): unknown[] =>
      args.map((value, at) => (at === position ? move(value) : value));
    holder[name] = new Proxy(holder[name], {
      apply: (target, self, args) => Reflect.apply(target, self, moved(args)),
      construct: (target, args, newTarget) => Reflect.construct(target, moved(args), newTarget),
    });
    const { prototype } = holder[name];
    if (prototype) prototype.constructor = holder[name];
  }
  for (const name of ['fetch', 'Request', 'EventSource', 'WebSocket', 'Worker', 'SharedWorker'])
    moveArgument(globalThis, name);
  moveArgument(XMLHttpRequest.prototype, 'open', 1);
  moveArgument(globalThis.Navigator?.prototype, 'sendBeacon');
  if (typeof document !== 'object') return;

  // A bundler's loader gives each lazy chunk a hash, which its new text would not match.
  const { getAttribute, setAttribute, removeAttribute } = Element.prototype;
  const hashes = new WeakMap<Element, string>();
  /** Settles the hash first, since an element that is in the document starts to load at once. */
  function prepare(element: Element, name: string, value: unknown): unknown {
    const addressName = element instanceof HTMLScriptElement ? 'src' : 'href';
    if (name === addressName) value = move(value);
    const next = (each: string): string =>
      String(each === name ? value : (getAttribute.call(element, each) ?? ''));
    if (name === 'integrity' || next('integrity')) hashes.set(element, next('integrity'));
    const hash = hashes.get(element);
    if (hash === undefined) return value;
    const isScript =
      addressName === 'src' || next('as') === 'script' || /modulepreload/i.test(next('rel'));
    if (isScript && next(addressName) && parse(next(addressName))?.origin === location.origin)
      removeAttribute.call(element, 'integrity');
    else setAttribute.call(element, 'integrity', hash);
    return value;
  }

  const WATCHED = ['src', 'href', 'rel', 'as', 'integrity'];
  for (const { prototype } of [HTMLScriptElement, HTMLLinkElement]) {
    for (const name of WATCHED.filter((each) => each in prototype)) {
      const { get, set } = Object.getOwnPropertyDescriptor(prototype, name)!;
      Object.defineProperty(prototype, name, {
        get(this: Element) {
          return (name === 'integrity' && hashes.get(this)) || get!.call(this);
        },
        set(this: Element, given: unknown) {
          const value = prepare(this, name, given);
          if (name !== 'integrity') set!.call(this, value);
        },
      });
    }
  }
  Element.prototype.setAttribute = new Proxy(setAttribute, {
    apply(target, element: Element, args: unknown[]) {
      const isLoader = element instanceof HTMLScriptElement || element instanceof HTMLLinkElement;
      const name = isLoader && args.length > 1 ? String(args[0]).toLowerCase() : '';
      if (WATCHED.includes(name)) args[1] = prepare(element, name, args[1]);
      if (name !== 'integrity') Reflect.apply(target, element, args);
    },
  });
}
