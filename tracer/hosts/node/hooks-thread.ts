/** The module hooks for `module.register`, which runs them on a thread of their own. */
import type { Session } from '../shared/session.ts';
import * as hooks from './esm.ts';
import { Pipeline } from './pipeline.ts';

export interface HooksData {
  session: Session;
  /** Shared with the program's thread: whether it wants source maps. */
  wantsMaps: Int32Array;
}

let pipeline: Pipeline;

export function initialize({ session, wantsMaps }: HooksData): void {
  pipeline = new Pipeline(session, () => wantsMaps[0] === 1);
}

export const resolve = hooks.asynchronously(hooks.resolve, () => pipeline);
export const load = hooks.asynchronously(hooks.load, () => pipeline);
