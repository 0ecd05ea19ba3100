/** FUZZ_SEED and FUZZ_RUNS search further than the default. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { createContext, runInContext } from 'node:vm';
import { parseHTML } from 'linkedom';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { analyze } from '../../tracer/analysis/analyze.ts';
import { buildStory } from '../../tracer/story/build.ts';
import { pickConstruction } from '../../tracer/story/pick.ts';
import { renderDiff } from '../../tracer/report/diff.ts';
import { renderJson } from '../../tracer/report/json.ts';
import { renderMermaid } from '../../tracer/report/mermaid.ts';
import { renderPerfetto } from '../../tracer/report/perfetto.ts';
import { renderSarif } from '../../tracer/report/sarif.ts';
import { renderText } from '../../tracer/report/text.ts';
import { InputError } from '../../tracer/trace/input-error.ts';
import { mergeTraces } from '../../tracer/trace/merge.ts';
import { parseTrace } from '../../tracer/trace/parse.ts';
import { selectClasses } from '../../tracer/trace/select.ts';
import { exportHtml } from '../../web/export/html.ts';
import { exportSvg } from '../../web/export/svg.ts';
import { layoutTimeline } from '../../web/timeline/layout/layout.ts';
import { launchBrowser } from '../support/browser.ts';
import { initrace, makeProject } from '../support/project.ts';
import { mutants } from './mutate.ts';
import { fixture, traceSamples } from './sample-traces.ts';
import { serve } from './serve.ts';

const SEED = Number(process.env.FUZZ_SEED ?? 1);
const RUNS = Number(process.env.FUZZ_RUNS ?? 500);

vi.setConfig({ testTimeout: 300_000 + RUNS * 500 });

let samples;
beforeAll(async () => {
  samples = [...(await traceSamples()), JSON.parse(readFileSync(fixture, 'utf8'))];
});

function tryParse(input: unknown) {
  try {
    return parseTrace(input);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const someMutants = (count: number) => mutants(samples, SEED, count, tryParse);

function useEverywhere(trace, original) {
  const analysis = analyze(trace);
  expect(renderText(trace, analysis, { color: false, steps: true })).not.toContain('\u001b');
  JSON.parse(renderJson(trace, analysis));
  JSON.parse(renderSarif(trace, analysis));
  renderDiff(original, trace, { color: false, labels: ['a', 'b'] });
  parseTrace(mergeTraces([original, trace]));
  analyze(parseTrace(selectClasses(trace, [trace.classes.at(-1)?.name ?? ''])));

  const stories = trace.constructions.map((_, index) => buildStory(trace, analysis, index));
  for (const story of stories) {
    layoutTimeline(story, analysis.findings);
    renderMermaid(story, analysis);
    JSON.parse(renderPerfetto(story, analysis));
  }
  const story = stories[pickConstruction(trace, analysis)];
  if (!story) return;
  const svg = exportSvg(story, analysis.findings, parseHTML('<html></html>').document);
  expect(svg).not.toMatch(/ (c?[xy][12]?|d|width|height|transform|viewBox)="[^"]*(NaN|Infinity)/);
  exportHtml(trace, analysis, [story], '');
}

test('a mutant is refused, or goes through every analysis, report and picture', async () => {
  // Only vm can stop a loop that never yields.
  const watchdog = createContext();
  const crashes = new Map<string, string>();
  let accepted = 0;
  let index = 0;
  for (const { original, bytes } of someMutants(RUNS)) {
    watchdog.work = () => {
      const trace = tryParse(bytes);
      if (!trace) return;
      accepted++;
      useEverywhere(trace, original);
    };
    try {
      runInContext('work()', watchdog, { timeout: 60_000, displayErrors: false });
    } catch (error) {
      crashes.set(error.stack.split('\n', 4).join('\n').slice(0, 800), `mutant ${index}`);
    }
    index++;
    await setImmediate();
  }
  expect(Object.fromEntries(crashes)).toEqual({});
  expect(accepted).toBeGreaterThan(RUNS * 0.3);
  expect(accepted).toBeLessThan(RUNS * 0.9);
});

test('the CLI answers a mutant with a result, or with a message and exit 2', async () => {
  const folder = makeProject({ 'original.json': samples[0] });
  const commands = [
    ['report', '--steps'],
    ['report', '--format', 'sarif', '--exclude', 'src/**', 'original.json'],
    ['export', '--format', 'svg'],
    ['export', '--format', 'html'],
    ['diff', 'original.json'],
  ];
  for (const [index, { bytes }] of [...someMutants(20)].entries()) {
    writeFileSync(join(folder, 'mutant.json'), bytes);
    const command = commands[index % commands.length];
    const { stdout, stderr, exitCode } = await initrace(folder, ...command, 'mutant.json');
    expect(stderr).not.toMatch(/^\s+at /m);
    if (tryParse(bytes)) expect(stdout || stderr).not.toBe('');
    else
      expect([exitCode, stderr]).toEqual([2, expect.stringContaining('initrace: mutant.json: ')]);
  }
});

test('the server stores a mutant or answers 400, and the page opens what it stored', async () => {
  const server = await serve(makeProject({}));
  const stored = [];
  for (const { bytes } of someMutants(100)) {
    const { status, json } = await server.post(bytes);
    expect(status).toBe(tryParse(bytes) ? 201 : 400);
    if (status === 201) stored.push(json.id);
  }
  const { runs } = (await server.get('/api/runs?limit=100')).json;
  expect(runs.filter((run) => !run.damaged)).toHaveLength(stored.length);

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.stack));
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  for (const id of stored.slice(0, 20)) {
    await page.goto('about:blank');
    await page.goto(`${server.origin}/#run=${id}`);
    await page.locator('.trace-view').waitFor();
    await page.keyboard.press('ArrowRight');
  }
  expect(errors).toEqual([]);
});
