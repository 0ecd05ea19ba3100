import type { DefineStep, ReadStep, Step, Trace, WriteStep } from '../../trace/format.ts';
import { linesOf, textOf } from '../../trace/source-text.ts';
import type { StepRef } from '../finding.ts';

export type MemberStep = ReadStep | WriteStep | DefineStep;

const LONGEST_CODE = 2000;

export const keyOfRef = ({ construction, step }: StepRef): string => `${construction} ${step}`;

/** Whether the step reads or stores undefined. */
export const isMissing = (step: MemberStep): boolean =>
  step.op === 'read' ? step.state === 'absent' || step.state === 'undefined' : !!step.undefined;

/** Names a site by its kind, class and name, which stay the same when lines move. */
export function nameOfSite(trace: Trace, index: number): string {
  const { kind, owner, name = '' } = trace.sites[index]!;
  return `${kind} ${owner === undefined ? '' : (trace.sites[owner]!.name ?? '')}.${name}`;
}

/** The code on a site's lines without its layout; on a minified line, only the site's own. */
export function codeAt(trace: Trace, index: number): string {
  const site = trace.sites[index]!;
  const lastLine = Math.min(site.endLine, site.line + 50);
  const lines = linesOf(trace.files[site.file]!).slice(site.line - 1, lastLine);
  const minified = lines.some((line) => line.length > LONGEST_CODE);
  return (minified ? (textOf(trace, site, LONGEST_CODE) ?? '') : lines.join('')).replace(
    /\s+/g,
    '',
  );
}

/**
 * What a step does, without its position and value. Undefined for a bare declaration that wipes
 * nothing: every one of those runs under define semantics and not under assign semantics.
 */
export function signatureOf(trace: Trace, step: Step): string | undefined {
  switch (step.op) {
    case 'enter':
      return `enter ${nameOfSite(trace, step.site)}`;
    case 'exit':
      return step.threw ? 'throw' : 'exit';
    case 'construct':
      return `new ${trace.classes[trace.constructions[step.construction]!.class]!.name}`;
    case 'define':
      if (trace.sites[step.site]!.bare && step.replaced === undefined && !step.shadows)
        return undefined;
      return `define ${step.member} ${isMissing(step)} ${step.shadows ?? false}`;
    case 'read':
    case 'write':
      return `${step.op} ${step.member} ${isMissing(step)}`;
    default:
      return step.op;
  }
}
