import type { GateFlags, OutputFlags } from '../options.ts';

export interface RunFlags extends OutputFlags, GateFlags {
  out?: string;
  open?: boolean;
  /** Comes with `open`. */
  viewer?: typeof import('./viewer.ts');
  check?: boolean;
  importCheck?: () => Promise<typeof import('../check/bundle.ts')>;
  server?: string;
  include?: string[];
  exclude?: string[];
  class?: string[];
  fields?: 'define' | 'assign' | 'both';
  /** The name to follow. */
  why?: string;
  values: 'preview' | 'types';
}
