/** Module hooks, synchronous or not, that give Vitest a Vite with the plugin in every server. */

const PREFIX = 'initrace-vite:';
const plugin = new URL('../vite.js', import.meta.url).href;

type MaybePromise<T> = T | Promise<T>;
type Resolution = { url: string; shortCircuit?: boolean };

const sourceFor = (vite: string): string => `
import { createServer as create } from ${JSON.stringify(vite)};
import { initrace } from ${JSON.stringify(plugin)};
export * from ${JSON.stringify(vite)};
export const createServer = (config = {}) =>
  create({ ...config, plugins: [...(config.plugins ?? []), initrace()] });`;

const wrapped = ({ url }: Resolution): Resolution => ({
  url: PREFIX + encodeURIComponent(url),
  shortCircuit: true,
});

export function resolve<Context extends { parentURL?: string }>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => MaybePromise<Resolution>,
): MaybePromise<Resolution> {
  if (context.parentURL?.startsWith(PREFIX)) return { url: specifier, shortCircuit: true };
  const found = next(specifier, context);
  if (specifier !== 'vite' || !context.parentURL?.includes('/vitest/dist/')) return found;
  return found instanceof Promise ? found.then(wrapped) : wrapped(found);
}

export function load(
  url: string,
  context: unknown,
  next: (url: string, context: unknown) => unknown,
): unknown {
  if (!url.startsWith(PREFIX)) return next(url, context);
  const source = sourceFor(decodeURIComponent(url.slice(PREFIX.length)));
  return { format: 'module', source, shortCircuit: true };
}
