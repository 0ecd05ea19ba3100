/** Walks a trace's construction again, from the source that the trace holds, in other languages' orders. */
import type { Construction, Trace } from '../../trace/format.ts';
import { type LanguageWalk, OTHER_LANGUAGES, type OtherLanguage } from '../../trace/languages.ts';
import { valueOfLiteral } from '../../trace/operand.ts';
import { memoryHost } from '../host.ts';
import { defineTheRest, walkOnce } from '../imagine.ts';
import { Cycles } from '../modules/cycles.ts';
import { Loader } from '../modules/loader.ts';
import { Sources } from '../modules/sources.ts';
import { preview } from '../record/preview.ts';
import { classRange } from '../record/sites.ts';
import { TraceWriter } from '../record/trace-writer.ts';
import { type Fn, type List, type Obj, unknown, type Value } from '../values.ts';
import { chainOf } from '../walk/construct.ts';
import { fieldThatUsesThis, Storage } from './storage.ts';

/** The classes of the recorded chain. The trace has no barrel and no alias, so they are linked as it says. */
function linkChain(loader: Loader, trace: Trace, { class: index }: Construction): Fn | undefined {
  const links = trace.classes[index]!.chain.map(({ site: at }) => {
    const site = trace.sites[at ?? -1];
    const module = site && loader.load(trace.files[site.file]!.path);
    if (!module) return undefined;
    const { source } = module;
    defineTheRest(loader, module);
    const node = source.contents.classes.findLast((each) => {
      const { line, character } = source.file.getLineAndCharacterOfPosition(
        classRange(each, source)[0],
      );
      return line + 1 === site.line && character < site.endColumn;
    });
    return node && loader.classes.get(node);
  });
  links.forEach((link, lane) => {
    const base = links[lane - 1];
    if (!link || !base || chainOf(base).includes(link)) return;
    (link.own('prototype') as Obj).proto.value = base.own('prototype') as Obj;
    if (link.instances) link.proto.value = base;
  });
  return links.at(-1);
}

function argumentsOf({ steps: [first] }: Construction): List {
  const previews = first?.op === 'enter' ? (first.args ?? []) : [];
  const items = previews.map((text): Value => {
    const value = valueOfLiteral(text) as Value;
    return value === undefined && text !== 'undefined'
      ? unknown({ isGiven: true, isSet: true })
      : value;
  });
  return { items, more: false };
}

/** Empty if the trace lacks the class's source. */
export function walkInLanguages(recorded: Trace, index: number): LanguageWalk[] {
  const construction = recorded.constructions[index]!;
  const texts = Object.fromEntries(recorded.files.map(({ path, text }) => [path, text]));
  // These languages have no declaration that only wipes a field.
  const sources = new Sources(
    memoryHost(texts, { fields: 'assign', experimentalDecorators: true }),
  );
  const cycles = new Cycles(sources, { files: Object.keys(texts), entries: [] });
  const loader = new Loader(sources, cycles, { files: new Set(), fields: 'assign', onWalk() {} });
  const fn =
    construction.kind === 'instance' ? linkChain(loader, recorded, construction) : undefined;
  if (!fn) return [];
  const laterValues = new Map(
    construction.steps.flatMap((step) =>
      step.op === 'write' || step.op === 'define'
        ? [[step.member, valueOfLiteral(step.value)] as const]
        : [],
    ),
  );

  return OTHER_LANGUAGES.map((language: OtherLanguage) => {
    const storage = new Storage(language, laterValues);
    const writer = new TraceWriter((node) => sources.of(node));
    writer.write(walkOnce(loader, fn, { storage }, argumentsOf(construction)).log);
    const field = language === 'C#' ? fieldThatUsesThis(chainOf(fn)) : undefined;
    const error =
      field && `The initializer of \`${field}\` uses \`this\`, so this does not compile (CS0027).`;
    const reads: LanguageWalk['reads'] = {};
    for (const [node, { value, compiles, sentence }] of storage.answers) {
      const { file, line, column } = writer.sites.sites[writer.sites.index('read', node)]!;
      reads[`${writer.sites.files[file]!.path}:${line}:${column}`] = {
        value: compiles && !error ? preview(value) : undefined,
        sentence: error ?? sentence,
      };
    }
    return { language, trace: writer.trace(), reads, ...(error && { error }) };
  });
}
