import type { DevEnvironment } from 'vite';

/** Which file imports which, among the modules that a dev server has served. */
export function* importsIn(environments: DevEnvironment[]): Generator<[string, string]> {
  for (const { moduleGraph } of environments) {
    for (const { file: from, importedModules } of moduleGraph.idToModuleMap.values()) {
      for (const { file: to } of importedModules) if (from && to) yield [from, to];
    }
  }
}
