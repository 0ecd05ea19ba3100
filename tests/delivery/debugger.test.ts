import { expect, onTestFinished, test } from 'vitest';
import { openPage } from '../bundlers/support.ts';
import { startProxy } from '../proxy/support.ts';
import { launchBrowser } from '../support/browser.ts';
import { makeProject, node } from '../support/project.ts';
import { BUG, traced } from '../node/support.ts';

const PROGRAM = `${BUG}debugger;
new Sales();
globalThis.done = true;
`;

/** Chrome's tools skip a script whose source map lists all its sources as ignored. */
function isIgnored({ sourceMapURL }) {
  if (!sourceMapURL?.startsWith('data:')) return false;
  const { sources, ignoreList } = JSON.parse(atob(sourceMapURL.split(',')[1]));
  return sources.every((_, index) => ignoreList?.includes(index));
}

/** Presses Step Into from the `debugger` statement to the program's end, and prints each stop. */
const STEPPER = `
const session = new (require('node:inspector').Session)();
const scripts = new Map();
const stops = [];
session.connect();
session.on('Debugger.scriptParsed', ({ params }) => scripts.set(params.scriptId, params));
session.on('Debugger.paused', ({ params: { callFrames: [{ location }] } }) => {
  if (globalThis.done) return session.post('Debugger.resume');
  const { url } = scripts.get(location.scriptId);
  // V8 cannot skip the scripts in Node's snapshot, so a debugger steps out of those itself.
  if (/^node:(?!initrace)/.test(url)) return session.post('Debugger.stepOut');
  stops.push(url.split('/').pop() + ':' + (location.lineNumber + 1));
  session.post('Debugger.stepInto');
});
session.post('Debugger.enable');
// What VS Code's default, <node_internals>/**, comes to.
session.post('Debugger.setBlackboxPatterns', { patterns: ['^node:'] });
require('./main.js');
console.log([...new Set(stops)].filter((stop) => !stop.startsWith('stepper')).join(' '));
`;

test('under Node, Step Into stops on the same lines as it does untraced', async () => {
  const folder = makeProject({ 'main.js': PROGRAM, 'stepper.js': STEPPER });
  const stops = ({ stdout }) => stdout.trim().split(' ');
  const plain = stops(await node(folder, 'stepper.js'));
  const run = stops(await traced(folder, '--exclude', 'stepper.js', 'stepper.js'));
  expect(plain).toContain('main.js:6');
  expect(run).toEqual(plain);
});

test('in a page, Step Into stops only in the program', async () => {
  const folder = makeProject({
    'index.html': '<script src="main.js"></script>',
    'main.js': PROGRAM,
  });
  const { url } = await startProxy(folder, '.');
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const { page } = await openPage(browser, 'about:blank');
  const session = await page.context().newCDPSession(page);
  const scripts = new Map();
  const stops = new Set<string>();
  session.on('Debugger.scriptParsed', (script) => {
    scripts.set(script.scriptId, script.url.split('/').pop());
    const positions = [{ lineNumber: 0, columnNumber: 0 }];
    if (isIgnored(script))
      void session.send('Debugger.setBlackboxedRanges', { scriptId: script.scriptId, positions });
  });
  session.on('Debugger.paused', ({ callFrames: [{ location }] }) => {
    stops.add(`${scripts.get(location.scriptId)}:${location.lineNumber + 1}`);
    void session.send('Debugger.stepInto');
  });
  await session.send('Debugger.enable');
  await page.goto(url);
  expect([...stops]).toContain('main.js:6');
  expect([...stops].filter((stop) => !stop.startsWith('main.js:'))).toEqual([]);
});
