/** What scripts/build/playground.step.ts puts beside the page. */
import type { Sample } from './sample.ts';

export const COMPILER_URL = 'playground/compiler.js';
export const SANDBOX_URL = 'playground/sandbox.html';

export async function fetchSamples(signal: AbortSignal): Promise<Sample[]> {
  const response = await fetch('playground/samples.json', { signal });
  if (!response.ok) throw new Error(`The server answered with status ${response.status}.`);
  return response.json();
}
