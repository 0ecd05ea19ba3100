import type { Finding } from '../analysis/finding.ts';
import type { Thrown } from '../trace/format.ts';
import { code } from '../analysis/wording.ts';
import type { Span, Story } from './story.ts';

export { capitalized, code } from '../analysis/wording.ts';

/** A step's label and sentence. */
export interface Words {
  label: string;
  sentence: string;
}

/** A value's preview as it stands in a sentence. */
export const valueWords = (preview: string): string =>
  preview === 'function' ? 'a function' : code(preview);

export const formatNumber = (count: number): string =>
  String(count).replace(/\B(?=(\d{3})+$)/g, ',');

export const plural = (count: number, one: string, many = `${one}s`): string =>
  `${formatNumber(count)} ${count === 1 ? one : many}`;

/** `a`, `a and b`, `a, b and c`. */
export const listOf = (items: string[]): string =>
  items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;

export const describeThrown = ({ name, message }: Thrown): string =>
  message ? `${name}: ${message}` : name;

/** `Circle.draw()`, or `set Circle.radius`. */
export const callWithOwner = (label: string, owner: string): string =>
  label.replace(/^([gs]et (?=.))?/, (accessor) => `${accessor}${owner}.`);

/** A span's label with its class, for where no lane says whose code it is. */
export function qualifiedLabel({ lanes }: Story, { kind, lane, label }: Span): string {
  const owner = lanes[lane];
  if (owner?.kind === 'file' && (kind === 'module' || kind === 'import'))
    return `${owner.name}: ${label}`;
  if (owner?.kind !== 'traced' || kind === 'construction' || label.startsWith(`${owner.name} `))
    return label;
  if (kind === 'call' || kind === 'field')
    return /^[#\w$]+(\(| =)/.test(label) ? `${owner.name}.${label}` : label;
  return `${owner.name} ${label}`;
}

/** Says that a finding comes from the source, and not from a run. */
export const describePrediction = ({
  predicted,
}: {
  predicted?: Finding['predicted'];
}): string | undefined =>
  predicted &&
  `Predicted from the source${predicted === 'possible' ? ', on a path that depends on an unknown value' : ''}.`;
