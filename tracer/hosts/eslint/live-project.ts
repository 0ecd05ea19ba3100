/** A project that stays open while its files are linted, and follows the disk and the editor. */
import { dirname, resolve } from 'node:path';
import { analyze } from '../../analysis/analyze.ts';
import type { Finding } from '../../analysis/finding.ts';
import type { Run } from '../../fixes/proof/trial.ts';
import type { Trace } from '../../trace/format.ts';
import { listFolder, readText } from '../predict/find-files.ts';
import { type OpenProject, openProject, type ProjectOptions } from '../predict/project.ts';
import { foldersFrom, statSync } from '../project/files.ts';

export type Prediction = Pick<Run, 'trace' | 'findings'>;

/** Files that follow each other faster belong to one run of the linter, and the disk is looked at once. */
const PAUSE_MS = 500;

function stampOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${stats?.size} ${stats?.ctimeMs}`;
}

export class LiveProject {
  readonly #options: ProjectOptions;
  #project!: OpenProject;
  /** For each file, those whose classes can give it a finding: a base reads what a subclass sets. */
  readonly #users = new Map<string, Set<string>>();
  /** The files that have no finding as they are on disk. Emptied when the disk changes. */
  #clean = new Set<string>();
  #stamps = new Map<string, string>();
  #folders = new Map<string, string>();
  #listing = '';
  #unsaved: string | undefined;
  readonly #linted = new Set<string>();
  #lintedAt = 0;

  constructor(options: ProjectOptions) {
    this.#options = options;
    this.#open(listFolder(options.root).files);
  }

  pathOf(file: string): string {
    return this.#project.pathOf(file);
  }

  mask(trace: Trace): Trace {
    return this.#project.mask(trace);
  }

  /** The trace that holds the file's findings, if it has this text. Undefined if it is known to have none. */
  predict(path: string, text: string): Prediction | undefined {
    if (this.#linted.has(path) || performance.now() - this.#lintedAt > PAUSE_MS) this.#followDisk();
    this.#linted.add(path);
    try {
      const { predictor } = this.#project;
      // Another file's unsaved text may have been thrown away since.
      if (this.#unsaved !== undefined && this.#unsaved !== path) this.#reread(this.#unsaved);
      if (this.#unsaved !== path && this.#clean.has(path) && text === this.#onDisk(path)) {
        this.#unsaved = undefined;
        return undefined;
      }
      predictor.setText((this.#unsaved = path), text);
      return this.#learnFrom(
        predictor.predict({ files: [...new Set([path, ...(this.#users.get(path) ?? [])])] }),
      );
    } finally {
      this.#lintedAt = performance.now();
    }
  }

  #onDisk(path: string): string | undefined {
    return readText(resolve(this.#options.root, path));
  }

  #reread(path: string): void {
    this.#project.predictor.setText(path, this.#onDisk(path) ?? '');
  }

  #open(listing: string[]): void {
    const { root } = this.#options;
    const { files, predictor } = (this.#project = openProject(this.#options));
    const folders = listing.flatMap((file) =>
      [...foldersFrom(dirname(file))].filter((each) => each.startsWith(root)),
    );
    this.#folders = new Map(
      [...new Set([root, ...folders])].map((folder) => [folder, stampOf(folder)]),
    );
    this.#stamps = new Map(files.map((path) => [path, stampOf(resolve(root, path))]));
    this.#listing = listing.join();
    this.#unsaved = undefined;
    this.#users.clear();
    this.#clean = new Set(files);
    this.#learnFrom(predictor.predict({ files }));
    this.#lintedAt = performance.now();
  }

  #followDisk(): void {
    const { root } = this.#options;
    const changed = (stamps: Map<string, string>): string[] =>
      [...stamps].flatMap(([path, before]) => {
        stamps.set(path, stampOf(resolve(root, path)));
        return stamps.get(path) === before ? [] : path;
      });
    if (changed(this.#folders).length > 0) {
      const { files } = listFolder(root);
      if (files.join() !== this.#listing) return this.#open(files);
    }
    const files = changed(this.#stamps);
    if (files.length === 0) return;
    this.#clean.clear();
    for (const path of files) this.#reread(path);
    // They may have got other bases.
    this.#learnFrom(this.#project.predictor.predict({ files }));
  }

  #learnFrom(trace: Trace): Prediction {
    const { classes, constructions, files, sites } = trace;
    const fileOf = (site: number | undefined): string[] =>
      site === undefined ? [] : [files[sites[site]!.file]!.path];
    const add = (path: string, users: string[]): void => {
      const known = this.#users.get(path) ?? new Set<string>();
      for (const user of users) known.add(user);
      this.#users.set(path, known);
    };
    for (const { chain } of classes)
      for (const path of chain.flatMap(({ site }) => fileOf(site)))
        add(path, fileOf(chain.at(-1)!.site));
    const usersOf = ({ occurrences }: Finding): string[] =>
      occurrences.flatMap(({ construction }) => {
        let outermost = constructions[construction]!;
        while (outermost.parent !== undefined) outermost = constructions[outermost.parent]!;
        return [...fileOf(outermost.site), ...fileOf(classes[outermost.class]!.chain.at(-1)!.site)];
      });
    const { findings } = analyze(trace);
    for (const finding of findings) {
      this.#clean.delete(finding.at.file);
      add(finding.at.file, usersOf(finding));
    }
    return { trace, findings };
  }
}
