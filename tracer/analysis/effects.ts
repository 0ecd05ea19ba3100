/** What a use does with a value that is unset. */
import type { Usage, Use } from '../trace/format.ts';
import { code } from './wording.ts';

export type Effect =
  /** It was dereferenced or called. */
  | 'throws'
  /** It went into text, arithmetic or a key. */
  | 'computed'
  | 'stored'
  | 'handed-on'
  | 'tested'
  | 'none';

const EFFECTS: Record<Usage, Effect> = {
  dereference: 'throws',
  call: 'throws',
  bind: 'throws',
  assign: 'throws',
  extends: 'throws',
  update: 'computed',
  text: 'computed',
  arithmetic: 'computed',
  key: 'computed',
  condition: 'tested',
  test: 'tested',
  compare: 'tested',
  exists: 'tested',
  optional: 'tested',
  fallback: 'tested',
  spread: 'tested',
  store: 'stored',
  argument: 'handed-on',
  return: 'handed-on',
  fill: 'none',
  previous: 'none',
  discard: 'none',
};

export const effectOfUse = ({ usage }: Use): Effect => (usage ? EFFECTS[usage] : 'handed-on');

/** What an unset value did, as a sentence. An exception is described by whoever knows which it was. */
export function describeEffect(
  { effect, use }: { effect: Effect; use: Use },
  value = 'undefined',
): string | undefined {
  const it = code(value);
  switch (effect) {
    case 'throws':
      return `Using it here throws a ${code('TypeError')}.`;
    case 'computed':
      if (use.usage === 'key') return `${it} is used as a key.`;
      return `${it} goes into ${use.usage === 'text' ? 'text' : 'a calculation'}.`;
    case 'stored':
      return `${it} is stored${use.into ? ` in ${code(use.into)}` : ''}.`;
    case 'handed-on':
      return use.callee && `${it} is passed to ${code(use.callee)}.`;
    case 'tested':
      if (use.usage === 'fallback')
        return `The fallback${use.operand ? ` ${code(use.operand)}` : ''} is used in its place.`;
      return use.usage === 'optional' ? `What follows ${code('?.')} is skipped.` : undefined;
    case 'none':
      return undefined;
  }
}
