/** How the recorder gets into pages and workers. */
import { recorderScript } from '../../tracer/hosts/bundlers/recorder-script.ts';
import { projectInfo } from '../../tracer/hosts/project/settings.ts';
import { skipInDebuggers } from '../../tracer/hosts/session/debuggers.ts';
import type { RunInfo } from '../../tracer/trace/format.ts';
import { adaptPage } from './in-page.ts';

/** The proxy answers the paths under this one itself. */
export const OWN_PATH = '/@initrace/';
export const RECORDER_PATH = `${OWN_PATH}recorder.js`;

export function recorderCode(title: string, values: RunInfo['values'], upstream: URL): string {
  return (
    recorderScript({
      title,
      collector: OWN_PATH,
      relayed: true,
      values,
      project: projectInfo(process.cwd()),
    }) +
    `;(${adaptPage})(${JSON.stringify(upstream.origin)});\n` +
    skipInDebuggers('recorder.js', 'browser')
  );
}

const MODULE_SYNTAX =
  /(?:^|[;}])\s*(?:import\s*["'{*]|import\s+[\w$]+\s*(?:,|from\b)|export\s*(?:[{*]|default\b|const\b|class\b|function\b))/m;
const PROLOGUE = /^\uFEFF?(?:#!.*\n)?(?:\s|\/\/.*|\/\*[^]*?\*\/)*(?:(["'])use strict\1)?/;

/** A worker has no page to load the recorder for it. The addition moves no line. */
export function withRecorder(worker: string): string {
  // Nothing tells a module that has no import or export from a classic script.
  const load = MODULE_SYNTAX.test(worker)
    ? `;import "${RECORDER_PATH}";`
    : `;try { importScripts("${RECORDER_PATH}"); } catch {}`;
  return worker.replace(PROLOGUE, (prologue) => prologue + load);
}
