import * as ts from 'typescript';

/**
 * `ts.SyntaxKind` is so large that engines keep it as a hash table, and a `switch` then pays a lookup
 * for each case. A prototype is always laid out for direct access.
 */
export const Kind: typeof ts.SyntaxKind = Object.create({ ...ts.SyntaxKind });
