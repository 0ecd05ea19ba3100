import type { ViteDevServer } from 'vite';

interface Module {
  file: string | null;
  importedModules: Iterable<Module>;
}

interface ModuleGraph {
  idToModuleMap: Map<string, Module>;
}

/** Vite 5 has one graph. Later ones have one for each environment. */
function graphsOf(server: ViteDevServer, only?: string): ModuleGraph[] {
  if (!server.environments) return [server.moduleGraph];
  const environments = Object.values(server.environments);
  return environments.filter(({ name }) => name === (only ?? name)).map((each) => each.moduleGraph);
}

/** Which file imports which, among the modules that a dev server has served. */
export function* importsIn(
  server: ViteDevServer,
  environment?: string,
): Generator<[string, string]> {
  for (const graph of graphsOf(server, environment)) {
    for (const { file: from, importedModules } of graph.idToModuleMap.values()) {
      for (const { file: to } of importedModules) if (from && to) yield [from, to];
    }
  }
}
