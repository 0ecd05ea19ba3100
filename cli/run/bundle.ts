/** Built as one CommonJS file, bundle/run.cjs. */
export { execute } from '../execute.ts';
export { runCommand } from '../run.ts';
export { whyCommand } from '../why.ts';
