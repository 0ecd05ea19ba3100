import { join } from 'node:path';
import { ownFolder } from '../project/paths.ts';

/** The path of a file that the build puts in this folder, from any bundle. */
export const builtFile = (name: string): string =>
  join(ownFolder(), 'tracer/hosts/test-runners', name);
