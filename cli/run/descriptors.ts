/** The descriptors above 2 that this process was given, as by `initrace run app.js 3>log`. */
import { constants, fstatSync, readdirSync, type Stats } from 'node:fs';

function openDescriptors(): [descriptor: number, stats: Stats][] {
  let numbers: number[];
  try {
    numbers = readdirSync('/dev/fd').map(Number);
  } catch {
    return [];
  }
  return numbers
    .filter((descriptor) => descriptor > 2)
    .sort((a, b) => a - b)
    .flatMap((descriptor): [number, Stats][] => {
      try {
        return [[descriptor, fstatSync(descriptor)]];
      } catch {
        // The one that listed the folder.
        return [];
      }
    });
}

/**
 * Node marks every descriptor close-on-exec, so only their kinds tell its own: those of its event
 * loops have no file type, and from the first of them on, so are pipes with both ends here.
 */
function inherited(): (number | 'ignore')[] {
  const open = openDescriptors();
  const hasType = ({ mode }: Stats): boolean => (mode & constants.S_IFMT) !== 0;
  const firstOwn = open.find(([, stats]) => !hasType(stats))?.[0] ?? Infinity;
  const later = open.filter(([descriptor]) => descriptor > firstOwn);
  const isOwnPipe = ({ ino }: Stats): boolean =>
    later.filter(([, other]) => other.isFIFO() && other.ino === ino).length === 2;
  const given = open
    .filter(([descriptor, stats]) => hasType(stats) && (descriptor < firstOwn || !isOwnPipe(stats)))
    .map(([descriptor]) => descriptor);
  return Array.from({ length: Math.max(2, ...given) - 2 }, (_, index) =>
    given.includes(index + 3) ? index + 3 : 'ignore',
  );
}

/** For `stdio`, from its fourth entry on. Taken before this process opens anything for a run. */
export const inheritedDescriptors = inherited();
