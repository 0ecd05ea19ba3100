import Module from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { decodeText } from '../../trace/decode.ts';
import { attempt, foldersFrom, isFile, readFileSync } from './files.ts';

export interface Manifest {
  folder: string;
  name?: string;
  version?: string;
  type?: string;
}

const manifests = new Map<string, Manifest | undefined>();

export function manifestIn(folder: string): Manifest | undefined {
  if (!manifests.has(folder)) manifests.set(folder, readManifest(folder));
  return manifests.get(folder);
}

function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!isFile(path)) return undefined;
  // Node reports a broken package.json itself.
  const { name, version, type } =
    attempt(() => JSON.parse(decodeText(readFileSync(path))) as Partial<Manifest>) ?? {};
  return { folder, name, version, type };
}

/** The nearest package.json above a file, among those that `accepts`. */
export function manifestOf(
  file: string,
  accepts: (manifest: Manifest) => unknown = () => true,
): Manifest | undefined {
  for (const folder of foldersFrom(dirname(file))) {
    const manifest = manifestIn(folder);
    if (manifest && accepts(manifest)) return manifest;
  }
  return undefined;
}

/** Where `name` is installed for code in `from`. The path may be a link. */
export function installedAt(name: string, from: string): string | undefined {
  for (const folder of foldersFrom(from)) {
    const candidate = join(folder, 'node_modules', name);
    if (manifestIn(candidate)) return candidate;
  }
  return inPlugAndPlay(name, from);
}

interface PnpApi {
  resolveToUnqualified(name: string, issuer: string): string | null;
}

function inPlugAndPlay(name: string, from: string): string | undefined {
  const issuer = join(from, '/');
  const { findPnpApi } = Module as { findPnpApi?(path: string): PnpApi | null };
  // It throws for a package that is no dependency.
  const folder = attempt(() => findPnpApi?.(issuer)?.resolveToUnqualified(name, issuer));
  return folder && manifestIn(folder) ? resolve(folder) : undefined;
}

/** Splits a forward-slash path at its innermost installed package. */
export function splitAtPackage(path: string): { name: string; rest: string } | undefined {
  const [, name, rest] = /^(?:.*\/)?node_modules\/((?:@[^/]+\/)?[^/]+)\/(.*)$/s.exec(path) ?? [];
  return name === undefined || rest === undefined ? undefined : { name, rest };
}
