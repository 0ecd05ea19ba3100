/** The words of the table of members, for the page, the picture and the terminal alike. */
import type { Access, Member, MemberGroup } from './members.ts';
import type { Story } from './story.ts';

export const COLUMNS = ['Member', 'Declared', 'Written by', 'First read', 'Ends as'];

export const GROUP_TITLES: Record<MemberGroup, string> = {
  finding: 'With a finding',
  overridden: 'Overridden',
  unset: 'Unset at the end',
  rewritten: 'Written more than once',
  other: 'The rest',
};

export const whoIs = ({ lanes }: Story, lane: number | undefined): string =>
  lanes[lane ?? -1]?.name ?? 'untraced code';

/** `Mesh`, or `Mesh, in init()`. */
export const describeAccess = (story: Story, { lane, via }: Access): string =>
  whoIs(story, lane) + (via ? `, in ${via}` : '');

/** The classes that write a member, in order. Writes in a row by one class count as one. */
export function writersOf({ writes }: Member): { lane?: number; count: number }[] {
  const writers: { lane?: number; count: number }[] = [];
  for (const { lane } of writes) {
    const last = writers.at(-1);
    if (last && last.lane === lane) last.count++;
    else writers.push({ lane, count: 1 });
  }
  return writers;
}

export function describeEnd({ end, value }: Member): string {
  switch (end) {
    case 'set':
      return value ?? 'set';
    case 'unset':
      return 'undefined';
    case 'absent':
      return 'not there';
    case 'inherited':
      return value === undefined ? 'inherited' : `${value} (inherited)`;
    case 'accessor':
      return value === undefined ? 'accessor' : `${value} (to its setter)`;
  }
}

/** A member's row as plain text, one cell for each of the `COLUMNS`. */
export function cellsOf(story: Story, member: Member): string[] {
  const { name, declaredBy, firstRead } = member;
  const writers = writersOf(member).map(
    ({ lane, count }) => whoIs(story, lane) + (count > 1 ? ` ×${count}` : ''),
  );
  return [
    name,
    declaredBy.map((lane) => whoIs(story, lane)).join(', '),
    writers.join(' → '),
    firstRead ? whoIs(story, firstRead.lane) + (firstRead.isEarly ? ' (while unset)' : '') : '',
    describeEnd(member),
  ];
}
