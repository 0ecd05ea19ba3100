import type { Severity } from '../../tracer/analysis/finding.ts';

export interface RunFlags {
  out?: string;
  open?: boolean;
  server?: string;
  include?: string[];
  exclude?: string[];
  class?: string[];
  fields?: 'define' | 'assign' | 'both';
  values: 'preview' | 'types';
  failOn?: Severity;
}
