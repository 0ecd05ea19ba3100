import { GUTTER } from './sizes.js';

export class Page {
  static width = 600 + 2 * GUTTER;
}
