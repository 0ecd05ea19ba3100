import { tracePath } from '../project/paths.ts';
import type { SessionEvent } from '../session/spool.ts';

type EventOf<Type> = Extract<SessionEvent, { type: Type }>;

export const ofType = <Type extends SessionEvent['type']>(
  events: SessionEvent[],
  type: Type,
): EventOf<Type>[] => events.filter((event): event is EventOf<Type> => event.type === type);

export function someOf(names: string[]): string {
  const unique = [...new Set(names)];
  const more = unique.length > 3 ? ` and ${unique.length - 3} more` : '';
  return unique.slice(0, 3).join(', ') + more;
}

export const listFiles = (root: string, events: { file: string }[]): string =>
  someOf(events.map(({ file }) => tracePath(root, file)).sort());
