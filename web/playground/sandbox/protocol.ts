import * as v from 'valibot';
import { MAX_LINE_LENGTH } from './limits.ts';

const text = v.pipe(
  v.string(),
  v.transform((value) => value.slice(0, MAX_LINE_LENGTH)),
);
const integer = v.pipe(v.number(), v.integer());
/** Places in compiled code, innermost first. */
const stack = v.array(v.object({ file: v.string(), line: integer, column: integer }));

/** What the worker tells the page. It shares a realm with the program, so the page checks each one. */
export const reportSchema = v.variant('type', [
  v.object({ type: v.literal('started') }),
  v.object({ type: v.literal('print'), level: v.picklist(['log', 'warn', 'error']), text }),
  v.object({ type: v.literal('trace'), json: v.string() }),
  v.object({ type: v.literal('busy'), stack }),
  v.object({ type: v.literal('threw'), text, stack }),
  v.object({ type: v.literal('ended') }),
]);

export type Report = v.InferOutput<typeof reportSchema>;
export type PrintedLine = Omit<Extract<Report, { type: 'print' }>, 'type'>;
