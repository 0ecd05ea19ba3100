/** `embed.js`: defines `<initrace-timeline>`, and loads `embed-analysis.js` from beside itself for a raw trace. */
import { InputError } from '../../tracer/trace/input-error.ts';
import { defineElement } from './element.ts';
import { handover } from './handover.ts';
import type { FromTrace } from './load.ts';

const FILE = 'embed-analysis.js';

// A module, or a script that stands in the page, has no address here.
const ownUrl = (globalThis.document?.currentScript as HTMLScriptElement | null | undefined)?.src;
let loading: Promise<unknown> | undefined;

/** By a script element, since a page that is opened from disk may not `import()`. */
function addScript(): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const copy = document.querySelector<HTMLScriptElement>('script[src$="embed.js"]');
    const src = new URL(FILE, ownUrl || copy?.src || document.baseURI).href;
    const script = document.createElement('script');
    document.head.append(Object.assign(script, { src, onload: resolve, onerror: reject }));
  });
}

async function loadAnalysis(): Promise<FromTrace> {
  if (!handover.fromTrace) await (loading ??= addScript().catch(() => (loading = undefined)));
  if (handover.fromTrace) return handover.fromTrace;
  throw new InputError(
    `A raw trace needs ${FILE}: copy it from initrace’s dist/ to where embed.js is, or load it with a script tag.`,
  );
}

defineElement(loadAnalysis);
