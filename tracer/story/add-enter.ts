import type { ConstructStep, EnterStep } from '../trace/format.ts';
import { titleOf, type StepCursor } from './step-cursor.ts';
import { spanWords, untracedWords } from './span-words.ts';
import type { StoryBuilder } from './builder.ts';
import { capitalized, code, plural } from './words.ts';

const CALLS = new Set(['method', 'getter', 'setter', 'function']);

/** The link of the story's own chain that a span belongs to. */
function linkOf(builder: StoryBuilder, cursor: StepCursor, step: EnterStep): number | undefined {
  if (cursor.index === builder.root) {
    return step.object === undefined || step.object === builder.root ? step.lane : undefined;
  }
  if (step.object !== builder.root) return undefined;
  return builder.lanes.linkOf(builder.site(step.site).owner);
}

function openUntracedBase(builder: StoryBuilder, cursor: StepCursor, step: EnterStep): void {
  const end = step.lane ?? 0;
  let start = end;
  while (start > 0 && cursor.chain[start - 1] && cursor.chain[start - 1]!.site === undefined)
    start--;
  if (start === end) return;
  const { kind, spanLabel, actor, label, sentence } = untracedWords(cursor.chain.slice(start, end));
  const lane = builder.lanes.of(cursor.index === builder.root ? end - 1 : undefined);
  const at = builder.at(step.site);
  builder.draft.open(
    { kind, label: spanLabel, lane, at, virtual: false },
    { actor },
    builder.step(cursor, { kind: 'enter', label, sentence, at }),
  );
}

export function addEnter(builder: StoryBuilder, cursor: StepCursor, step: EnterStep): void {
  const { draft, lanes, waiting } = builder;
  const site = builder.site(step.site);
  const classSite = site.owner === undefined ? undefined : builder.site(site.owner);
  const isCall = CALLS.has(site.kind);
  const link = linkOf(builder, cursor, step);
  const owner = cursor.chain[step.lane ?? -1]?.name ?? classSite?.name;
  const virtual =
    isCall && step.object === builder.root && (link ?? -1) >= (waiting.at(-1) ?? Infinity);
  const begins = draft.steps.length === 0 && site.kind === 'constructor';
  const words = spanWords(
    {
      step,
      site,
      owner,
      base: cursor.chain[(step.lane ?? 0) - 1]?.name,
      caller: builder.actor(cursor),
      begins: begins ? titleOf(builder.trace, cursor.index) : undefined,
      virtual,
    },
    classSite?.es5 ?? false,
  );
  const at = builder.at(step.site);
  const lookup = isCall && site.name !== undefined ? cursor.lookups.get(site.name) : undefined;
  if (lookup) cursor.lookups.delete(site.name!);
  const { site: made } = cursor.construction;
  const calledAt = begins && made !== undefined ? builder.at(made) : lookup;
  // In the shared lane, nothing else says whose constructor it is.
  const needsOwner = link === undefined && words.kind === 'constructor' && owner;
  draft.open(
    {
      kind: words.kind,
      label: needsOwner ? `${owner} ${words.spanLabel}` : words.spanLabel,
      lane: lanes.of(link),
      at,
      virtual,
    },
    { actor: words.actor, site, owner, pinned: builder.isPinned(cursor) },
    builder.step(cursor, {
      kind: 'enter',
      label: words.label,
      sentence: words.sentence,
      at: calledAt ?? at,
    }),
  );
  cursor.positions[cursor.next] = draft.steps.length - 1;
  if (site.kind !== 'super') return;
  if (cursor.index === builder.root) waiting.push(link ?? Infinity);
  openUntracedBase(builder, cursor, step);
}

/** Opens the span that a nested construction's steps go into. */
export function addConstruct(builder: StoryBuilder, cursor: StepCursor, step: ConstructStep): void {
  const { construction } = step;
  const { kind, site } = builder.trace.constructions[construction]!;
  const name = builder.classNameOf(construction);
  const title = titleOf(builder.trace, construction);
  const label = step.repeats ? `${title} ×${step.repeats + 1}` : title;
  const deed = kind === 'static' ? `defines the class ${code(name)}` : `makes a new ${code(name)}`;
  const again = step.repeats ? `, and ${plural(step.repeats, 'more', 'more')} in the same way` : '';
  const sentence = `${capitalized(builder.actor(cursor))} ${deed}${again}.`;
  const at = site === undefined ? builder.draft.innermost?.span.at : builder.at(site);
  builder.draft.open(
    {
      kind: 'construction',
      label,
      lane: builder.lanes.of(undefined),
      at,
      virtual: false,
      construction,
    },
    { actor: code(kind === 'static' ? name : title) },
    builder.step(cursor, { kind: 'enter', label, sentence, at }),
  );
}
