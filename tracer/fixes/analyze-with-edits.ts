import type { Trace } from '../trace/format.ts';
import { analyze } from '../analysis/analyze.ts';
import type { Analysis } from '../analysis/finding.ts';
import { withEdits } from './suggest.ts';

/** A trace's findings, each with `edits` if it has a mechanical fix. */
export const analyzeWithEdits = (trace: Trace): Analysis => withEdits(trace, analyze(trace));
