/**
 * Each folder of tests/cases is a program with its untraced output in plain.json. `// finding: KIND [FIELD]`
 * marks where a finding must point, and `// may warn` a line where a warning is tolerated.
 */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import type { Finding } from '../../tracer/index.ts';
import { markedFindings } from '../support/sandbox.ts';

type Files = Record<string, string>;

const cases = join(import.meta.dirname, '../cases');

function filesOf(folder: string): Files {
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Object.fromEntries(
    names
      .filter((name) => statSync(join(folder, name)).isFile())
      .map((name) => [
        name.replaceAll('\\', '/').replace(/^packages\//, 'node_modules/'),
        readFileSync(join(folder, name), 'utf8'),
      ]),
  );
}

/** Whether it needs packages, ES modules or Node's own interfaces. The others run in the test's process. */
function needsProcess(files: Files) {
  const isCommonJs = 'package.json' in files && JSON.parse(files['package.json']).type !== 'module';
  return Object.entries(files).some(
    ([name, text]) =>
      name.startsWith('node_modules/') ||
      /node:|process\.|setTimeout|^await |\(await /m.test(text) ||
      (!isCommonJs && /^import /m.test(text)),
  );
}

export const caseFolders = readdirSync(cases).map((name) => {
  const files = filesOf(join(cases, name));
  return { name, files, needsProcess: needsProcess(files) };
});

export function expectAsMarked(
  files: Files,
  { stdout, exitCode, findings }: { stdout: string; exitCode: unknown; findings: Finding[] },
) {
  expect({ stdout, exitCode }).toEqual(JSON.parse(files['plain.json']));
  const isTolerated = ({ severity, at }: Finding) =>
    severity === 'warning' && files[at.file].split('\n')[at.line - 1].endsWith('// may warn');
  const marked = Object.entries(files).flatMap(([file, text]) =>
    markedFindings(text).map((mark) => `${file}: ${mark}`),
  );
  const found = findings
    .filter((finding) => !isTolerated(finding))
    .map(({ kind, field, at }) => {
      const withoutField = `${at.file}: ${kind} at ${at.line}`;
      return !field || marked.includes(withoutField)
        ? withoutField
        : `${at.file}: ${kind} ${field} at ${at.line}`;
    });
  expect(found.sort(), found.join()).toEqual(marked.sort());
}
