/**
 * The comment that makes Step Into pass over one of our scripts. Under Node, debuggers skip Node's
 * own scripts, whose names start with `node:`. In a page, Chrome's tools skip a script whose source
 * map lists every source as ignored.
 */
export function skipInDebuggers(name: string, place: 'node' | 'browser'): string {
  // In pieces, or a tool would take this for a comment of this very file.
  const comment = (key: string, value: string): string => `\n//${'#'} source${key}=${value}\n`;
  // No map here: Node would list it in coverage files, and c8 takes each such name for a file URL.
  if (place === 'node') return comment('URL', `node:initrace/${name}`);
  const map = {
    version: 3,
    sources: [`initrace/${name}`],
    sourcesContent: ['// Part of initrace, which debuggers skip.'],
    names: [],
    mappings: 'AAAA',
    ignoreList: [0],
    x_google_ignoreList: [0],
  };
  return comment('MappingURL', `data:application/json;base64,${btoa(JSON.stringify(map))}`);
}
