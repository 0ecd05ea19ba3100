/** The third question: was it made good before the outermost construction ended? */
import { eventsOfMember, type History, isRead, isStore, type Store } from '../history.ts';
import { isBare } from '../members.ts';
import { type Flow, flowOf } from './flow.ts';

/** How many members a value is followed through. */
const MAX_DEPTH = 3;

/** The same read ran again with the value in place. Behind a getter, the getter's read counts. */
export function ranAgain({ source }: Flow, later: Store | undefined, history: History): boolean {
  const isRepeat = ({ site, order }: Flow['source']): boolean =>
    site === source.site && order > later!.order;
  return !!later && eventsOfMember(source, history).some(isRepeat);
}

/** The store that still holds the value, or something made from it, at the end. */
export function survivorOf(product: Store, history: History, depth: number = 0): Store | undefined {
  const events = eventsOfMember(product, history).filter(({ order }) => order > product.order);
  const end = events.findIndex((event) => isStore(event) && !isBare(event));
  if (end < 0) return product.step.changed ? undefined : product;
  // `this.width = this.x * 2; this.area = this.width * 3; this.width = 0;`
  for (const read of depth < MAX_DEPTH ? events.slice(0, end).filter(isRead) : []) {
    const next = flowOf(read, history.trace).product;
    const survivor = next && survivorOf(next, history, depth + 1);
    if (survivor) return survivor;
  }
  return undefined;
}
