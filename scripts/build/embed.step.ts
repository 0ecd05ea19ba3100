/** The embed exports nothing, so one file serves as a classic script and as a module. */
import { bundle } from './output.ts';

const SCRIPTS = {
  'dist/embed.js': 'web/embed/embed.ts',
  // Beside the page, which puts it into the HTML files that it exports.
  'dist/page/player.js': 'web/embed/player-only.ts',
};

await Promise.all(
  Object.entries(SCRIPTS).map(([outfile, entry]) =>
    bundle({ entryPoints: [entry], outfile, format: 'iife', minify: true }),
  ),
);
