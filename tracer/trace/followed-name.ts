/** The name that `initrace why` follows. */
import { InputError } from './input-error.ts';

export interface FollowedName {
  /** `cache` in `Tags.cache`. A private name keeps its `#`. */
  member: string;
  /** `Tags` in `Tags.cache`, or `process.env`. Left out for a bare name. */
  owner?: string | undefined;
}

export const ENVIRONMENT = 'process.env';

const NAME = /^(?:(process\.env|[\p{ID_Continue}$]+)(?:\.prototype)?\.)?(#?[\p{ID_Continue}$-]+)$/u;

export const isFollowable = (text: string): boolean => NAME.test(text) && text !== ENVIRONMENT;

export function parseFollowedName(text: string): FollowedName {
  const [, owner, member] = NAME.exec(text) ?? [];
  if (member === undefined || !isFollowable(text)) {
    throw new InputError(
      `Cannot follow "${text}". Give one name, such as cache, Tags.cache, 'Tags.#cache' or process.env.PORT.`,
    );
  }
  // `this.cache`, copied from the source, means any class.
  return { member, owner: owner === 'this' ? undefined : owner };
}
