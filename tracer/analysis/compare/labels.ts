import type { Trace } from '../../trace/format.ts';
import { fileOfClass } from '../class-of.ts';
import { mapBoth, type Both } from './both.ts';

/** What a class is called in both runs. */
export type LabelOf = (className: string, file: string) => string;

function filesByName(trace: Trace): Map<string, Set<string>> {
  const files = new Map<string, Set<string>>();
  const add = (name: string, file: string): void =>
    void files.set(name, (files.get(name) ?? new Set<string>()).add(file));
  trace.classes.forEach(({ name }, index) => add(name, fileOfClass(trace, index)));
  for (const { name, path } of trace.loaded ?? []) add(name, path);
  return files;
}

/** A class goes by its name, so that it may move to another file. Namesakes add their files: `Row (grid/index.ts)`. */
export function labelClasses(traces: Both<Trace>): LabelOf {
  const files = mapBoth(traces, filesByName);
  return (className, file) =>
    file && files.some((byName) => (byName.get(className)?.size ?? 0) > 1)
      ? `${className} (${file})`
      : className;
}
