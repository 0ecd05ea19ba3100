/** How the recorder gets into pages and workers. */
import { recorderScript } from '../../tracer/hosts/bundlers/recorder-script.ts';
import { projectInfo } from '../../tracer/hosts/project/settings.ts';
import { skipInDebuggers } from '../../tracer/hosts/session/debuggers.ts';
import type { RunInfo } from '../../tracer/trace/format.ts';

/** The proxy answers the paths under this one itself. */
export const OWN_PATH = '/@initrace/';
export const RECORDER_PATH = `${OWN_PATH}recorder.js`;

/**
 * The tag goes, since a framework that hydrates the whole document expects no stranger in it. And a
 * bundler's loader sets `script.integrity` for each lazy chunk, which its new text would not match.
 */
const IN_PAGES = `if (typeof document === 'object') {
  document.currentScript?.remove();
  for (const { prototype } of [HTMLScriptElement, HTMLLinkElement]) {
    const { set } = Object.getOwnPropertyDescriptor(prototype, 'integrity');
    Object.defineProperty(prototype, 'integrity', {
      set(hash) {
        const isOwn = (this.src ?? this.href).startsWith(location.origin + '/');
        if (!isOwn || this.rel === 'stylesheet') set.call(this, hash);
      },
    });
  }
}
`;

export function recorderCode(title: string, values: RunInfo['values']): string {
  return (
    recorderScript({
      title,
      collector: OWN_PATH,
      relayed: true,
      values,
      project: projectInfo(process.cwd()),
    }) +
    IN_PAGES +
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
