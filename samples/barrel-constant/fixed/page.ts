import { GUTTER } from './gutter.js';

export class Page {
  static width = 600 + 2 * GUTTER;
}
