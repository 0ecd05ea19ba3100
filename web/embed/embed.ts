/** Defines `<initrace-timeline>`. */
import { defineElement } from './element.ts';
import { fromTrace } from './from-trace.ts';

declare global {
  interface HTMLElementTagNameMap {
    'initrace-timeline': HTMLElement;
  }
}

defineElement(fromTrace);
