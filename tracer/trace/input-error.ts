/** A fault in what the user supplied. Its message says it all, so it is shown without a stack. */
export class InputError extends Error {
  override name = 'InputError';
}
