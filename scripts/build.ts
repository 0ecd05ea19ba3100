/** Runs the steps in scripts/build/, or those named in the arguments. */
import { readdirSync } from 'node:fs';
import { notices } from './build/notices.ts';
import { writeOutput } from './build/output.ts';

const steps = readdirSync(new URL('build', import.meta.url))
  .filter((file) => file.endsWith('.step.ts'))
  .map((file) => file.replace('.step.ts', ''));
const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !steps.includes(name));
if (unknown) throw new Error(`No build step "${unknown}". The steps: ${steps.join(', ')}.`);

await Promise.all(
  (wanted.length > 0 ? wanted : steps).map((name) => import(`./build/${name}.step.ts`)),
);
if (wanted.length === 0) writeOutput('dist/THIRD-PARTY-NOTICES.txt', notices());
