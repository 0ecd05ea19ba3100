/** A run's objects by class, each with the steps that touched its members. */
import type { Construction, DefineStep, ReadStep, Trace, WriteStep } from '../../trace/format.ts';
import { appendTo } from '../../trace/lists.ts';

export type Store = DefineStep | WriteStep;
export type Touch = Store | ReadStep;

export interface Made {
  construction: Construction;
  /** In order, nested constructions' steps included. */
  members: Map<string, Touch[]>;
}

/** Names a construction's class across runs. */
export function classKeyOf(trace: Trace, construction: Construction): string {
  const { name, chain } = trace.classes[construction.class]!;
  const site = trace.sites[chain.at(-1)?.site ?? -1];
  return JSON.stringify([construction.kind, name, site && trace.files[site.file]!.path]);
}

function membersOf({ constructions }: Trace, object: number): Made['members'] {
  const members: Made['members'] = new Map();
  const collect = ({ steps }: Construction): void => {
    for (const step of steps) {
      if (step.op === 'construct') collect(constructions[step.construction]!);
      else if ('member' in step && step.object === object) appendTo(members, step.member, step);
    }
  };
  collect(constructions[object]!);
  return members;
}

const known = new WeakMap<Trace, Map<string, Made[]>>();

/** By `classKeyOf`. */
export function objectsOf(trace: Trace): Map<string, Made[]> {
  if (!known.has(trace)) {
    const objects = new Map<string, Made[]>();
    trace.constructions.forEach((construction, index) => {
      const made = { construction, members: membersOf(trace, index) };
      appendTo(objects, classKeyOf(trace, construction), made);
    });
    known.set(trace, objects);
  }
  return known.get(trace)!;
}

export const countOf = (objects: Made[]): number =>
  objects.reduce((sum, { construction }) => sum + construction.count, 0);

export const isStore = (step: Touch): step is Store => step.op !== 'read';

/** Whether the member held something other than `undefined` after the step. */
export const hasValue = (step: Touch): boolean =>
  isStore(step) ? !step.undefined : step.state !== 'absent' && step.state !== 'undefined';

export const lastStore = ({ members }: Made, member: string): Store | undefined =>
  members.get(member)?.findLast(isStore);
