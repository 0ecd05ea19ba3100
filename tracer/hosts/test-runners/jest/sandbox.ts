/** The first of Jest's `setupFiles`. Each test file's sandbox gets a recorder of its own. */
import { installRecorder } from '../../../runtime/index.ts';
import { RECORDER_GLOBAL } from '../../../runtime/protocol.ts';
import { runSession } from './run-session.ts';

// Jest copies Node's globals into the sandbox, and under `initrace run` they include a recorder.
Reflect.deleteProperty(globalThis, RECORDER_GLOBAL);
const { root, values } = runSession();
installRecorder({ root, values });
