/** Defines `<initrace-timeline>` for a bundled site, whose bundler puts the analysis into a chunk of its own. */
import { defineElement } from './element.ts';

declare global {
  interface HTMLElementTagNameMap {
    'initrace-timeline': HTMLElement;
  }
}

defineElement(async () => (await import('./from-trace.ts')).fromTrace);
