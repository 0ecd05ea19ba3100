/** Defines `<initrace-timeline>`. Without a DOM, or a second time, it does nothing. */
import { createElementClass } from './element.ts';

const TAG = 'initrace-timeline';

declare global {
  interface HTMLElementTagNameMap {
    'initrace-timeline': HTMLElement;
  }
}

if (typeof document !== 'undefined' && globalThis.customElements && !customElements.get(TAG)) {
  customElements.define(TAG, createElementClass());
}
