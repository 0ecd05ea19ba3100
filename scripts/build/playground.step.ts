/** Builds what the playground loads on demand. Its interface is a chunk of the page. */
import { build } from 'esbuild';
import { readSamples } from '../samples.ts';
import { bundle, writeOutput } from './output.ts';

const OUT = 'dist/page/playground';

/** The server sends this policy too. Here it also holds where the page is served by another. */
const POLICY = "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; worker-src blob:";

async function bundleToText(entry: string, define: Record<string, string> = {}): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    target: 'es2022',
    write: false,
    define,
  });
  return outputFiles[0]!.text;
}

/** One file, since the sandbox may make no request, not even for its own scripts. */
async function buildSandbox(): Promise<void> {
  const worker = await bundleToText('web/playground/sandbox/worker.ts');
  const frame = await bundleToText('web/playground/sandbox/frame.ts', {
    WORKER_SOURCE: JSON.stringify(worker),
  });
  writeOutput(
    `${OUT}/sandbox.html`,
    `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>initrace sandbox</title>
<script>${frame}</script>
</html>
`,
  );
}

writeOutput(`${OUT}/samples.json`, JSON.stringify(readSamples()));
await Promise.all([
  buildSandbox(),
  bundle({
    entryPoints: ['web/playground/compiler/worker.ts'],
    outfile: `${OUT}/compiler.js`,
    minify: true,
  }),
]);
