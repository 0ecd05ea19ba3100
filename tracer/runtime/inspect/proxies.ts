/** Any look at a Proxy runs the program's traps, so the recorder has to know one on sight. */
import { apply, construct, defineProperty, SafeWeakMap } from '../builtins.ts';

interface Realm {
  Proxy: ProxyConstructor;
  process?: { getBuiltinModule?(name: 'node:util'): { types: { isProxy: typeof isProxy } } };
}

const made = new SafeWeakMap<object, true>();

export let isProxy = (value: object): boolean => made.has(value);

/** Node can tell. Elsewhere, `Proxy` is wrapped so as to remember what it makes from now on. */
export function learnToSeeProxies(global: object): void {
  const realm = global as Realm;
  const native = (globalThis as Realm).process?.getBuiltinModule?.('node:util').types.isProxy;
  if (native) {
    isProxy = native;
    return;
  }
  const Original = realm.Proxy;
  const handler = <Target extends object>(traps: ProxyHandler<Target>): ProxyHandler<Target> =>
    Object.setPrototypeOf(traps, null);
  Original.revocable = new Original(
    Original.revocable,
    handler({
      apply(target, self, args): unknown {
        const result = apply(target, self, args) as { proxy: object };
        made.set(result.proxy, true);
        return result;
      },
    }),
  );
  const value = new Original(
    Original,
    handler({
      construct(target, args): object {
        const proxy = construct(target, args) as object;
        made.set(proxy, true);
        return proxy;
      },
    }),
  );
  defineProperty(realm, 'Proxy', { value, writable: true, enumerable: false, configurable: true });
}
