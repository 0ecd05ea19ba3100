/** Built as a classic script that installs the recorder as `__initrace`. */
import { installRecorder } from './index.ts';

installRecorder();
