import { createContext, runInContext } from 'node:vm';
import { expect, test } from 'vitest';
import { recorderScript } from '../../../tests/support/recorder.ts';
import { analyze, instrument, parseTrace, type Trace } from '../../index.ts';
import { Announcer } from './announcer.ts';

/** The trace at each moment at which a host saves it. */
function savesOf(source: string) {
  const context = createContext();
  runInContext(recorderScript, context);
  const recorder = runInContext('__initrace', context);
  const saves: Trace[] = [];
  recorder.onCheckpoint = () => saves.push(parseTrace(JSON.stringify(recorder.snapshot())));
  runInContext(instrument(source, { filename: 'main.js' }).code, context);
  return saves;
}

function announced(saves: Trace[]) {
  const announcer = new Announcer({});
  return saves.flatMap((trace) => announcer.news(trace).map(({ kind }) => kind));
}

test('what only looks wrong in the middle of a construction is not announced', () => {
  const saves = savesOf(`
class Doc { constructor(isStrict) { if (!this.data && isStrict) throw new Error(); this.build(); } build() { this.data = {}; } }
new Doc();`);
  expect(saves.map((trace) => analyze(trace).findings.length)).toEqual([1, 0]);
  expect(announced(saves)).toEqual([]);
});

test('a finding is announced once, as the finished construction shows it', () => {
  const saves = savesOf('class Doc { title = `${this.name}!`; name = "a"; } new Doc(); new Doc();');
  expect(announced(saves)).toEqual(['read-before-init']);
});
