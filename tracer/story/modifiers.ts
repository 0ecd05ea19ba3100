import type { Site, Trace } from '../trace/format.ts';
import { linesOf, textOf } from '../trace/source-text.ts';
import type { StoryStep } from './story.ts';

const LITERAL =
  /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`$\\]*`|\b\d[\w.]*|\b(?:true|false)\b|\bas const\b/g;

/** Whether a field is `readonly`, and whether its initializer is also only literals and operators. */
export function fixityOf(trace: Trace, site: Site): StoryStep['fixity'] {
  const line = linesOf(trace.files[site.file]!)[site.line - 1] ?? '';
  const before = line.slice(Math.max(0, site.column - 40), site.column - 1);
  const text = textOf(trace, site, 400) ?? line.slice(site.column - 1, site.column + 40);
  // The site may start at the name or at the first modifier.
  const isReadonly =
    /\breadonly\s+$/.test(before) || /^(?:@[^]*?\s)?(?:\w+\s+)*readonly\s+[#\w$'"]/.test(text);
  if (!isReadonly) return undefined;
  const initializer = site.kind === 'field' ? /=(?!>)([^]*)/.exec(text)?.[1] : undefined;
  const isConstant =
    initializer !== undefined && /^[\s\-+*/%()<>|&^~!;]*$/.test(initializer.replace(LITERAL, ''));
  return isConstant ? 'constant' : 'readonly';
}
