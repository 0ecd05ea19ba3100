/** `embed-analysis.js`: what `embed.js` needs only for a raw trace. */
import { fromTrace } from './from-trace.ts';
import { handover } from './handover.ts';

handover.fromTrace = fromTrace;
