/**
 * Files that a framework's compiler has to see first. Svelte's, for one, refuses a rune that is not
 * the direct initializer of its field, also in `counter.svelte.ts` and `counter.svelte.test.ts`.
 */
export const isComponent = (file: string): boolean =>
  /\.(?:vue|astro|svelte(?:(?:\.[^./\\]+)*\.[jt]s)?)$/.test(file);
