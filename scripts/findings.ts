/** Rewrites docs/findings.md. */
import { writeFileSync } from 'node:fs';
import { FINDINGS_FILE, findingsPage } from './findings-page.ts';

writeFileSync(FINDINGS_FILE, await findingsPage());
