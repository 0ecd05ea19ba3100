const [major = 0, minor = 0, patch = 0] = process.versions.node.split('.').map(Number);

/** As minor × 100 + patch. */
const FIRST_SOUND: Record<number, number> = { 22: 2203, 24: 1101, 25: 100 };

/**
 * Whether to use `module.registerHooks`. In its first releases, any such hook gives imported
 * CommonJS a `require` without `cache`. `module.register` serves there, and is not yet deprecated.
 */
export const usesSyncHooks = major > 25 || minor * 100 + patch >= (FIRST_SOUND[major] ?? Infinity);
