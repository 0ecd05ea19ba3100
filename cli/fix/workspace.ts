/** The project's files as they were when first read, and which of them may be edited. */
import { spawnSync } from 'node:child_process';
import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import * as ts from 'typescript';
import type { Edit, Finding } from '../../tracer/analysis/finding.ts';
import { applyEdits, editsByFile } from '../../tracer/fixes/edit.ts';
import type { PlanOptions } from '../../tracer/fixes/plan.ts';
import type { Run } from '../../tracer/fixes/proof/trial.ts';
import { isFile, realPathOf } from '../../tracer/hosts/project/files.ts';
import { createMatcher, isDependency } from '../../tracer/hosts/project/filter.ts';
import { manifestOf } from '../../tracer/hosts/project/packages.ts';
import { isSourceFile, tracePath } from '../../tracer/hosts/project/paths.ts';
import { decodeText } from '../../tracer/trace/decode.ts';
import type { Trace } from '../../tracer/trace/format.ts';
import { commonSource } from '../../tracer/trace/masked-source.ts';
import { encodeLike } from './encoding.ts';

export interface Source {
  /** As a trace names it. */
  path: string;
  /** Absolute, with links followed. */
  file: string;
  bytes: Buffer;
  text: string;
}

/** The texts of the files that have been edited, by path. */
export type Edited = ReadonlyMap<string, string>;

function bytesOf(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

export const hasChanged = ({ file, bytes }: Source): boolean => !bytesOf(file)?.equals(bytes);

export const changedMessage = (path: string): string => `${path} has changed since it was traced`;

export class Workspace {
  readonly root = process.cwd();
  readonly #exclude: string[];
  readonly #only: Set<string> | undefined;
  readonly #sources = new Map<string, Source | undefined>();
  readonly #ignored = new Map<string, boolean>();
  #files?: string[];

  /** `only`: the paths that may be edited, if not all. */
  constructor(exclude: string[], only?: Set<string>) {
    this.#exclude = exclude;
    this.#only = only;
  }

  source(path: string): Source | undefined {
    if (!this.#sources.has(path)) {
      const file = realPathOf(resolve(this.root, path));
      const bytes = file === undefined ? undefined : bytesOf(file);
      this.#sources.set(path, bytes && { path, file: file!, bytes, text: decodeText(bytes) });
    }
    return this.#sources.get(path);
  }

  planOptions({ trace, findings }: Pick<Run, 'trace' | 'findings'>, edited: Edited): PlanOptions {
    return {
      findings,
      sources: this.#textsFor(trace, findings, edited),
      whyLocked: (path) => this.#whyLocked(path, trace, edited),
      packageOf: (path) => manifestOf(this.source(path)?.file ?? path, ({ name }) => name)?.folder,
    };
  }

  withEdits(edited: Edited, edits: Edit[]): Edited {
    const texts = new Map(edited);
    for (const [path, own] of editsByFile(edits)) {
      texts.set(path, applyEdits(texts.get(path) ?? this.source(path)!.text, own));
    }
    return texts;
  }

  /** The project's own source files, by absolute path. */
  get files(): string[] {
    const skipped = ['node_modules', 'dist', 'build', 'out', 'coverage'].map(
      (name) => `**/${name}`,
    );
    return (this.#files ??= ts.sys
      .readDirectory(this.root, undefined, skipped, ['**/*'])
      .map((file) => resolve(file))
      .filter((file) => isSourceFile(file) || file.endsWith('.d.ts')));
  }

  /** The files that ran, and those that did not but may assign a field that is to become a getter. */
  #textsFor(trace: Trace, findings: Finding[], edited: Edited): Map<string, string> {
    const loaded = trace.imports.flatMap(({ from, to }) => [from, to]);
    const fields = findings.flatMap(({ field, remedies }) =>
      remedies.some(({ type }) => type === 'getter') ? (field ?? []) : [],
    );
    const paths = [
      ...trace.files.map(({ path }) => path),
      ...loaded.filter((path) => isSourceFile(path) && !this.#isDependency(path)),
      ...(fields.length > 0 ? this.#mentioning(fields, findings, trace) : []),
    ];
    return new Map(
      paths.flatMap((path) => {
        const text = edited.get(path) ?? this.source(path)?.text;
        return text === undefined ? [] : [[path, text]];
      }),
    );
  }

  /** Why a file may not be edited, beyond what its path and its text show. */
  #whyLocked(path: string, trace: Trace, edited: Edited): string | undefined {
    const source = this.source(path);
    if (!source) return `${path} cannot be read`;
    if (this.#isDependency(path)) return `${path} belongs to a dependency`;
    if (this.#exclude.some((pattern) => createMatcher(this.root, pattern)(source.file))) {
      return `${path} is excluded`;
    }
    if (this.#only?.has(path) === false) return `${path} is not among the files to check`;
    if (!encodeLike(source.text, source.bytes).equals(source.bytes)) {
      return `${path} is not valid UTF-8 or UTF-16, so it could not be written back whole`;
    }
    const text = edited.get(path) ?? source.text;
    const traced = trace.files.filter((file) => file.path === path && file.text);
    if (traced.some((file) => commonSource(file.text, text) === undefined)) {
      const isOlder = statSync(source.file).mtimeMs < performance.timeOrigin;
      return isOlder
        ? `what ran was compiled from an earlier ${path}, or without a source map`
        : changedMessage(path);
    }
    const original = source.file.replace(/\.([cm]?)js$/, '.$1ts');
    if (original !== source.file && isFile(original)) return `${path} is a generated file`;
    // A whole project may lie in a folder that an outer repository ignores.
    const isIgnored = this.#isIgnored(source.file) && !this.#isIgnored(this.root);
    return isIgnored ? `git ignores ${path}, so it is taken for a generated file` : undefined;
  }

  #isDependency(path: string): boolean {
    const file = resolve(this.root, path);
    return isDependency(this.root, file) || isDependency(this.root, realPathOf(file) ?? file);
  }

  #isIgnored(file: string): boolean {
    if (!this.#ignored.has(file)) {
      this.#ignored.set(file, spawnSync('git', ['check-ignore', '-q', file]).status === 0);
    }
    return this.#ignored.get(file)!;
  }

  /** The project's files that name one of the fields and one of the findings' classes. */
  #mentioning(fields: string[], findings: Finding[], { classes, constructions }: Trace): string[] {
    const involved = findings
      .flatMap(({ occurrences }) => occurrences)
      .flatMap(({ construction }) => classes[constructions[construction]!.class]!.chain);
    const names = [...new Set(involved.map(({ name }) => name))].filter(Boolean);
    return this.files
      .map((file) => tracePath(this.root, file))
      .filter((path) => {
        const text = this.source(path)?.text ?? '';
        return [fields, names].every((words) => words.some((word) => text.includes(word)));
      });
  }
}
