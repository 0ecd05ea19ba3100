import type { FromTrace } from './load.ts';

const shared = globalThis as unknown as Record<symbol, { fromTrace?: FromTrace } | undefined>;

/** Where `embed-analysis.js` leaves its function for `embed.js`, whichever of them runs first. */
export const handover = (shared[Symbol.for('initrace.embed')] ??= {});
