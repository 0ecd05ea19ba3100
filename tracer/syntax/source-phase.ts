/**
 * TypeScript 6 cannot parse `import source wasm from './add.wasm'`. It does parse `import defer wasm`,
 * which no valid program has, so that stands in for it, at the same length.
 */
const START = String.raw`(?<=(?:^|[;}])[ \t]*import\s+)`;
const REST = String.raw`(?=\s+[\p{ID_Continue}$]+\s+from\s*['"])`;

export const hideSourcePhase = (code: string): string =>
  /import\s+source\b/.test(code)
    ? code.replace(new RegExp(`${START}source${REST}`, 'gmu'), 'defer ')
    : code;

export const restoreSourcePhase = (code: string): string =>
  code.replace(new RegExp(`${START}defer ?${REST}`, 'gmu'), 'source');
