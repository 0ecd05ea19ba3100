/** Built as one CommonJS file, bundle/check.cjs. */
export { withPredictions } from './after-run.ts';
export { check } from './check.ts';
