import type { Severity } from '../../tracer/analysis/finding.ts';

export interface RunFlags {
  out?: string;
  open?: boolean;
  /** Comes with `open`. */
  viewer?: typeof import('./viewer.ts');
  server?: string;
  include?: string[];
  exclude?: string[];
  class?: string[];
  fields?: 'define' | 'assign' | 'both';
  values: 'preview' | 'types';
  failOn?: Severity;
}
