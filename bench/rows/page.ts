/** How the page copes with a large run, in a real browser. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium, type Browser } from 'playwright-core';
import { findBrowser } from '../../scripts/find-browser.ts';
import type * as Server from '../../server/server.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { cli, interleave, median, root, runNode, type Row } from '../measure.ts';

const CHAIN_LENGTH = 4;
const FIELDS = 10;
const STEPS_PER_CLASS = 100;
const KEY_PRESSES = 40;

/** Chains of classes, each class constructed once. The last one has a finding, for the page to open on. */
function generateProgram(classes: number): string {
  const declarations = Array.from({ length: classes }, (_, index) => {
    const name = (field: number): string => `field${index}_${field}`;
    const early = index === classes - 1 ? `this.${name(FIELDS - 1)}` : '0';
    const fields = Array.from(
      { length: FIELDS },
      (_, field) => `  ${name(field)} = ${field ? `this.${name(field - 1)} + 1` : early};\n`,
    );
    const base = index % CHAIN_LENGTH ? ` extends Class${index - 1}` : '';
    return `class Class${index}${base} {\n${fields.join('')}}\nnew Class${index}();\n`;
  });
  return declarations.join('\n');
}

/** Traces the program into `dir` as the run `id`, and returns its number of steps. */
export async function recordRun(dir: string, id: string, classes: number): Promise<number> {
  const out = join(dir, `${id}.json`);
  writeFileSync(join(dir, `${id}.mjs`), generateProgram(classes));
  await runNode([cli, 'run', '--out', out, `${id}.mjs`], dir);
  const trace = parseTrace(readFileSync(out));
  const steps = trace.constructions.reduce((sum, { steps }) => sum + steps.length, 0);
  if (trace.classes.length < classes || steps < classes * STEPS_PER_CLASS) {
    throw new Error(`The run has only ${trace.classes.length} classes and ${steps} steps.`);
  }
  return steps;
}

/** In the page: the time from the start of navigation until a frame shows the timeline. */
async function timeFirstPicture(): Promise<number> {
  while (!document.querySelector('.trace-view svg text')) await new Promise(requestAnimationFrame);
  // A task that follows a frame's callbacks also follows its painting.
  await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  return performance.now();
}

/** In the page: for each press of →, the time until the frame that shows the next step. */
async function timeSteps(presses: number): Promise<number[]> {
  const slider = document.querySelector<HTMLInputElement>('.trace-view input[type=range]')!;
  const times: number[] = [];
  while (times.length < presses) {
    const before = slider.value;
    const key = before === slider.max ? 'Home' : 'ArrowRight';
    const start = performance.now();
    document.body.dispatchEvent(new KeyboardEvent('keydown', { key, bubbles: true }));
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    if (slider.value === before) throw new Error(`${key} did not move to another step.`);
    if (key !== 'Home') times.push(performance.now() - start);
  }
  return times;
}

async function visit(browser: Browser, url: string): Promise<{ picture: number; step: number }> {
  const tab = await browser.newPage({ viewport: { width: 1440, height: 900 } });
  try {
    await tab.goto(url, { waitUntil: 'commit' });
    const pictured = tab.evaluate(timeFirstPicture);
    // Gives up, where the page shows an error in place of the run.
    const [picture] = await Promise.all([pictured, tab.waitForSelector('.trace-view svg text')]);
    return { picture, step: median(await tab.evaluate(timeSteps, KEY_PRESSES)) };
  } finally {
    await tab.close();
  }
}

export const page: Row = async ({ repeats, scratch }) => {
  const executablePath = findBrowser();
  if (!executablePath) throw new Error('No Chrome or Chromium found. `npm test` installs one.');
  const dir = join(scratch, 'page');
  mkdirSync(dir, { recursive: true });
  await recordRun(dir, 'small', 100);
  const steps = await recordRun(dir, 'large', 1000);

  // The built server finds the built page beside it.
  const built = pathToFileURL(join(root, 'dist/server/server.js')).href;
  const server = await ((await import(built)) as typeof Server).startServer({ dir, port: 0 });
  let browser: Browser | undefined;
  try {
    const started = (browser = await chromium.launch({ executablePath }));
    const contenders = {
      small: () => visit(started, `${server.url}/#run=small`),
      large: () => visit(started, `${server.url}/#run=large`),
    };
    await interleave(1, contenders); // A browser's first page is its slowest.
    const { small, large } = await interleave(repeats, contenders);
    const figures = [
      {
        name: `1,000 classes, ${steps.toLocaleString('en-US')} steps: first picture`,
        key: 'picture',
        target: 10,
      },
      // "As quick", with room for the jitter of frames.
      { name: 'the same: one step', key: 'step', target: 1.1 },
    ] as const;
    return figures.map(({ name, key, target }) => ({
      work: name,
      unit: 'ms',
      measured: large.map((times) => times[key]),
      besideName: 'a tenth',
      beside: small.map((times) => times[key]),
      target,
    }));
  } finally {
    await browser?.close();
    await server.close();
  }
};
