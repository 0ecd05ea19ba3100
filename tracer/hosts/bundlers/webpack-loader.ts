import type { LoaderContext } from 'webpack';
import { inputMapOf } from '../source-maps/source-maps.ts';
import { Instrumenter, type Scope } from './instrumenter.ts';

const instrumenters = new WeakMap<Scope, Instrumenter>();

export default function load(this: LoaderContext<{ scope: Scope }>, code: string): void {
  const { scope } = this.getOptions();
  if (!instrumenters.has(scope)) instrumenters.set(scope, new Instrumenter(scope));
  const file = this.resourcePath;
  // A file that is imported as an asset is data.
  const result = this._module?.type.startsWith('asset')
    ? undefined
    : instrumenters.get(scope)!.instrument(code, file, inputMapOf(code, file));
  if (!result) return this.callback(null, code);
  const map = { ...result.map, file };
  this.callback(
    null,
    result.code,
    this.sourceMap ? (map as Parameters<typeof this.callback>[2]) : undefined,
  );
}
