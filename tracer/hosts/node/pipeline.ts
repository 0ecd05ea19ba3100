/** Decides what happens to each file that a thread loads, and tells the session. */
import { decodeText } from '../../trace/decode.ts';
import { isInstrumented } from '../../transform/marker.ts';
import { cached } from '../shared/cache.ts';
import { readFileSync } from '../shared/files.ts';
import { createFilter, isDependency, type Filter } from '../shared/filter.ts';
import {
  isSourceFile,
  isTypeScript,
  needsLowering,
  ownFolder,
  tracePath,
} from '../shared/paths.ts';
import { logEvent, type Session } from '../shared/session.ts';
import { inputMapOf } from '../shared/source-maps.ts';
import { tsconfigOf, type Fields } from '../shared/tsconfig.ts';
import type { Compiled, Lowering, ModuleFormat } from './compile/request.ts';
import { stampOf } from './compile/stamp.ts';
import { asProgramError } from './input-errors.ts';
import { loweringFor } from './lowering.ts';
import { withProgress } from './progress.ts';
import { isTsxFile, serveTsx } from './tsx.ts';

/** Who reads the instrumented code next. Only `engine` gets plain JavaScript for certain. */
export type Consumer = 'engine' | 'type-stripping' | 'compiler';

interface Plan {
  fields?: Fields;
  lowering?: Lowering;
  /** Whether forced field semantics take effect. */
  forcible: boolean;
  /** The text is the JavaScript that a compiler made of the file. */
  isOutput?: boolean;
}

export class Pipeline {
  readonly session: Session;
  readonly #filter: Filter;
  readonly #followsMaps: () => boolean;
  readonly #edges = new Set<string>();
  readonly #own = ownFolder();
  #underTsx = false;
  #compiling = false;

  constructor(session: Session, followsMaps: () => boolean) {
    this.session = session;
    this.#filter = createFilter(session);
    this.#followsMaps = followsMaps;
  }

  /** Whether initrace, and no other compiler, turns TypeScript into JavaScript here. */
  get lowers(): boolean {
    const { lower } = this.session;
    const nodeStripsTypes = Boolean((process.features as { typescript?: unknown }).typescript);
    return !this.#underTsx && (lower === 'always' || (lower === 'if-needed' && !nodeStripsTypes));
  }

  /** What the compiler itself loads is never traced, whatever `include` says. */
  traces(file: string): boolean {
    return !this.#compiling && this.#filter(file);
  }

  /** Call for every file that is loaded. */
  notice(file: string): void {
    if (!this.#underTsx && isTsxFile(file)) {
      this.#underTsx = true;
      serveTsx(this);
    } else if (this.#isProjectFile(file) && !this.#filter(file)) {
      logEvent(this.session, { type: 'excluded', file });
    }
  }

  noticeImport(from: string, to: string): void {
    const matters = (file: string): boolean => this.traces(file) || this.#isProjectFile(file);
    const key = `${from}\0${to}`;
    if (this.#edges.has(key) || !matters(from) || !matters(to)) return;
    this.#edges.add(key);
    logEvent(this.session, { type: 'import', from, to });
  }

  /** The text to use in place of `source`, if any. */
  instrument(file: string, source: string, consumer: Consumer): string | undefined {
    if (!this.traces(file) || isInstrumented(source)) return undefined;
    return this.#compile(file, source, (isCompiled) => {
      // Whatever hands the engine a TypeScript file has compiled it.
      if (consumer === 'engine' && needsLowering(file)) {
        return { forcible: false, fields: 'define', isOutput: true };
      }
      const forcible = !isCompiled;
      if (forcible && this.#forcedFor(file) === 'assign') {
        return { forcible, fields: 'assign', lowering: loweringFor(file, 'assign', 'preserve') };
      }
      if (consumer !== 'compiler') return { forcible, fields: 'define' };
      return { forcible: forcible && (this.#underTsx || !isTypeScript(file)) };
    }).code;
  }

  /** Reads a TypeScript or JSX file, instruments it if it is traced, and lowers it. */
  lower(file: string, format?: ModuleFormat): { code: string; format: ModuleFormat } {
    const compiled = this.#compile(file, decodeText(readFileSync(file)), () => {
      const lowering = loweringFor(file, this.#forcedFor(file), format);
      const fields = lowering.options.useDefineForClassFields ? 'define' : 'assign';
      return { forcible: true, fields, lowering };
    });
    return { code: compiled.code!, format: compiled.format! };
  }

  #isProjectFile(file: string): boolean {
    return (
      isSourceFile(file) && !file.startsWith(this.#own) && !isDependency(this.session.root, file)
    );
  }

  /** A project's compiler settings do not reach its packages. */
  #forcedFor(file: string): Fields | undefined {
    return isDependency(this.session.root, file) ? undefined : this.session.fields;
  }

  #compile(file: string, text: string, planFor: (isCompiled: boolean) => Plan): Compiled {
    const { session } = this;
    const { root } = session;
    const source = text.replace(/^\uFEFF/, '');
    const instrument = this.traces(file);
    const inputMap = inputMapOf(source, file);
    try {
      this.#compiling = true;
      const { forcible, isOutput, ...plan } = planFor(inputMap !== undefined);
      // The name decides the syntax, and compiled code must not get type annotations.
      const filename = tracePath(root, file) + (isOutput ? '.js' : '');
      const followsMaps = inputMap !== undefined && this.#followsMaps();
      const options = { root, file, filename, instrument, followsMaps, ...plan };
      const tsconfig = plan.lowering?.tsconfig ? tsconfigOf(file)?.text : undefined;
      const compiled = cached<Compiled>(
        {
          root,
          slot: options,
          content: [source, JSON.stringify(inputMap ?? null), tsconfig ?? ''],
          isFresh: ({ dependencies }) =>
            Object.entries(dependencies).every(([path, stamp]) => stampOf(path) === stamp),
        },
        (compiler) =>
          withProgress(filename, source.length, () =>
            compiler.compileModule({ ...options, source, inputMap }),
          ),
      );
      if (compiled.problem) logEvent(session, { type: 'skipped', file, ...compiled.problem });
      else if (instrument) {
        const origin = inputMap?.sources.length === 1 ? inputMap.sources[0] : undefined;
        const forced = this.#forcedFor(file) && forcible;
        logEvent(session, { type: 'traced', file, source: origin, forced });
      }
      return compiled;
    } catch (error) {
      throw asProgramError(error);
    } finally {
      this.#compiling = false;
    }
  }
}
