/** What a playground URL can say. */
import type { RouteParams } from '../app/route.ts';
import type { FieldSemantics, Files } from './program.ts';
import { encodeFiles } from './share.ts';

/** Where the code comes from: a sample as it stands, or the user. */
export type Origin = { sample: string; fixed: boolean } | { files: Files };

export function playgroundParams(origin: Origin, fields: FieldSemantics = 'define'): RouteParams {
  return {
    playground: '',
    ...('files' in origin
      ? { code: encodeFiles(origin.files) }
      : { sample: origin.sample, fixed: origin.fixed ? 1 : undefined }),
    fields: fields === 'assign' ? fields : undefined,
  };
}
