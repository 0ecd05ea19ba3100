import { Page } from './sizes.js';

console.log(Page.width);
