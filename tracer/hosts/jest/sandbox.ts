/** The first of Jest's `setupFiles`. Each test file's sandbox gets a recorder of its own. */
import { installRecorder } from '../../runtime/index.ts';
import { runSession } from './run-session.ts';

const { root, values } = runSession();
installRecorder({ root, values });
