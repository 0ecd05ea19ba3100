/** `run --check`: predictions for the classes that a run never constructed. */
import { openProject } from '../../tracer/hosts/predict/project.ts';
import type { LoadedClass, Trace } from '../../tracer/trace/format.ts';
import { mergeTraces } from '../../tracer/trace/merge.ts';
import type { RunFlags } from '../run/flags.ts';

const keyOf = ({ name, path, line }: LoadedClass): string => `${path}:${line} ${name}`;

export function withPredictions(traces: Trace[], { include, exclude }: RunFlags): Trace[] {
  const project = openProject({ root: process.cwd(), include, exclude });
  return traces.map((trace) => {
    const constructed = new Set(trace.loaded?.filter((each) => each.constructed).map(keyOf));
    const wants = (candidate: LoadedClass): boolean => !constructed.has(keyOf(candidate));
    const merged = mergeTraces([trace, project.predict({ fields: trace.run.fields, wants })]);
    const { gaps } = merged.run;
    return { ...merged, run: { ...trace.run, ...(gaps && { gaps }) } };
  });
}
