export * from './page.js';
export * from './gutter.js';
