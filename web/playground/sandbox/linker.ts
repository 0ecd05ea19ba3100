/** Evaluates compiled modules as an engine does: live bindings, dependencies first, cycles allowed. */
import { LOOP_HOOK, type CompiledModule, type Import } from '../compiler/compilation.ts';
import { ENTRY, type Place } from '../program.ts';

type Getter = () => unknown;
/** Yields the getters of its exports, and on the next turn runs. */
type Body = AsyncGenerator<Record<string, Getter>, void>;

interface Instance {
  module: CompiledModule;
  scope: object;
  body: Body;
  locals: Record<string, Getter>;
  namespace: object;
}

/** The lines that `wrap` puts above a module's code. */
const HEADER_LINES = 1;

/** The places in compiled code that a stack passes through, innermost first. */
export function placesIn(stack: string): Place[] {
  return [...stack.matchAll(/playground:\/\/\/([\w./-]+):(\d+):(\d+)/g)].map(
    ([, file, line, column]) => ({
      file: file!,
      line: Number(line) - HEADER_LINES,
      column: Number(column),
    }),
  );
}

/** `with` makes the imports live without rewriting each use of them. */
function wrap({ path, code, exports }: CompiledModule): string {
  const getters = exports.flatMap(([name, local]) =>
    typeof local === 'string' ? `[${JSON.stringify(name)}]: () => ${local}` : [],
  );
  return `(function (${LOOP_HOOK}) { with (this) return async function* () { 'use strict'; yield { ${getters.join()} };
${code}
} })
//# sourceURL=playground:///${path}`;
}

/** Adds the place of a syntax error to its stack. Only an error event knows it. */
function locate(error: Error, path: string): Error {
  const listener = (event: ErrorEvent): void => {
    event.preventDefault();
    error.stack = `playground:///${path}:${event.lineno}:${event.colno}`;
  };
  const earlier = self.onerror;
  self.onerror = null;
  addEventListener('error', listener, { once: true });
  reportError(error);
  self.onerror = earlier;
  return error;
}

async function instantiate(module: CompiledModule, onLoop: () => void): Promise<Instance> {
  const scope = Object.create(null);
  let body: Body;
  try {
    body = (0, eval)(wrap(module)).call(scope, onLoop)();
  } catch (error) {
    throw locate(error as Error, module.path);
  }
  const locals = (await body.next()).value!;
  return { module, scope, body, locals, namespace: Object.create(null) };
}

function link(instances: Map<string, Instance>): void {
  /** Every name that a module exports. `seen` ends a cycle of `export *`. */
  function namesOf(path: string, seen = new Set<string>()): string[] {
    if (seen.has(path)) return [];
    const { exports, stars } = instances.get(path)!.module;
    seen.add(path);
    const starred = stars.flatMap((star) => namesOf(star, seen));
    return [...exports.map(([name]) => name), ...starred.filter((name) => name !== 'default')];
  }

  function getterOf({ from, name }: Import): Getter {
    const { module, locals, namespace } = instances.get(from)!;
    if (name === '*') return () => namespace;
    const target = module.exports.find(([exported]) => exported === name)?.[1];
    if (target) return typeof target === 'string' ? locals[name]! : getterOf(target);
    const star = module.stars.find((path) => namesOf(path, new Set([from])).includes(name));
    if (star && name !== 'default') return getterOf({ from: star, name });
    throw new SyntaxError(`${from} has no export named ${name}.`);
  }

  for (const [from, { module, scope, namespace }] of instances) {
    for (const [local, target] of module.imports) {
      Object.defineProperty(scope, local, { get: getterOf(target) });
    }
    for (const name of new Set(namesOf(from).sort())) {
      Object.defineProperty(namespace, name, { get: getterOf({ from, name }), enumerable: true });
    }
  }
}

export async function evaluate(modules: CompiledModule[], onLoop: () => void): Promise<void> {
  const instances = new Map<string, Instance>();
  for (const module of modules) instances.set(module.path, await instantiate(module, onLoop));
  link(instances);

  const started = new Set<string>();
  async function run(path: string): Promise<void> {
    if (started.has(path)) return;
    started.add(path);
    const { module, body } = instances.get(path)!;
    for (const dependency of module.dependencies) await run(dependency);
    await body.next();
  }
  await run(ENTRY);
}
