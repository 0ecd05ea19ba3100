import type { ConstructStep, EnterStep } from '../../trace/format.ts';
import { titleOf, type Frame } from './frame.ts';
import { spanWords, untracedWords } from './span-words.ts';
import type { Telling } from './telling.ts';
import { capitalized, code, plural } from './words.ts';

const CALLS = new Set(['method', 'getter', 'setter', 'function']);

/** The link of the story's own chain that a span belongs to. */
function linkOf(telling: Telling, frame: Frame, step: EnterStep): number | undefined {
  if (frame.index === telling.root) {
    return step.object === undefined || step.object === telling.root ? step.lane : undefined;
  }
  if (step.object !== telling.root) return undefined;
  return telling.lanes.linkOf(telling.site(step.site).owner);
}

function openUntracedBase(telling: Telling, frame: Frame, step: EnterStep): void {
  const end = step.lane ?? 0;
  let start = end;
  while (start > 0 && frame.chain[start - 1] && frame.chain[start - 1]!.site === undefined) start--;
  if (start === end) return;
  const { kind, spanLabel, actor, label, sentence } = untracedWords(frame.chain.slice(start, end));
  const lane = telling.lanes.of(frame.index === telling.root ? end - 1 : undefined);
  const at = telling.at(step.site);
  telling.draft.open(
    { kind, label: spanLabel, lane, at, virtual: false },
    { actor },
    telling.step(frame, { kind: 'enter', label, sentence, at }),
  );
}

export function tellEnter(telling: Telling, frame: Frame, step: EnterStep): void {
  const { draft, lanes, waiting } = telling;
  const site = telling.site(step.site);
  const classSite = site.owner === undefined ? undefined : telling.site(site.owner);
  const isCall = CALLS.has(site.kind);
  const link = linkOf(telling, frame, step);
  const owner = frame.chain[step.lane ?? -1]?.name ?? classSite?.name;
  const virtual =
    isCall && step.object === telling.root && (link ?? -1) >= (waiting.at(-1) ?? Infinity);
  const begins = draft.steps.length === 0 && site.kind === 'constructor';
  const words = spanWords(
    {
      step,
      site,
      owner,
      base: frame.chain[(step.lane ?? 0) - 1]?.name,
      caller: telling.actor(frame),
      begins: begins ? titleOf(telling.trace, frame.index) : undefined,
      virtual,
    },
    classSite?.es5 ?? false,
  );
  const at = telling.at(step.site);
  const lookup = isCall && site.name !== undefined ? frame.lookups.get(site.name) : undefined;
  if (lookup) frame.lookups.delete(site.name!);
  const { site: made } = frame.construction;
  const calledAt = begins && made !== undefined ? telling.at(made) : lookup;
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
    { actor: words.actor, site, owner, pinned: telling.isPinned(frame) },
    telling.step(frame, {
      kind: 'enter',
      label: words.label,
      sentence: words.sentence,
      at: calledAt ?? at,
    }),
  );
  frame.told[frame.next] = draft.steps.length - 1;
  if (site.kind !== 'super') return;
  if (frame.index === telling.root) waiting.push(link ?? Infinity);
  openUntracedBase(telling, frame, step);
}

/** Opens the span that a nested construction's steps go into. */
export function tellConstruct(telling: Telling, frame: Frame, step: ConstructStep): void {
  const { construction } = step;
  const { kind, site } = telling.trace.constructions[construction]!;
  const name = telling.classNameOf(construction);
  const title = titleOf(telling.trace, construction);
  const label = step.repeats ? `${title} ×${step.repeats + 1}` : title;
  const deed = kind === 'static' ? `defines the class ${code(name)}` : `makes a new ${code(name)}`;
  const again = step.repeats ? `, and ${plural(step.repeats, 'more', 'more')} in the same way` : '';
  const sentence = `${capitalized(telling.actor(frame))} ${deed}${again}.`;
  const at = site === undefined ? telling.draft.innermost?.span.at : telling.at(site);
  telling.draft.open(
    {
      kind: 'construction',
      label,
      lane: telling.lanes.of(undefined),
      at,
      virtual: false,
      construction,
    },
    { actor: code(kind === 'static' ? name : title) },
    telling.step(frame, { kind: 'enter', label, sentence, at }),
  );
}
