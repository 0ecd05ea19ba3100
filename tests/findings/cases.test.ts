/** Each folder of tests/cases is a program with its untraced output, traced here by the real CLI. */
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { initrace, makeProject, root } from '../support/project.ts';
import { markedFindings } from '../support/sandbox.ts';

const cases = join(root, 'tests/cases');

function filesOf(folder: string) {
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

test.each(readdirSync(cases))('%s', async (name) => {
  const files = filesOf(join(cases, name));
  const project = makeProject({
    'package.json': { type: 'module' },
    'tsconfig.json': { compilerOptions: { target: 'ES2022', module: 'NodeNext', strict: true } },
    ...files,
  });
  const main = Object.keys(files).find((file) => file.startsWith('main.'))!;
  const flags = files.args?.trim().split(/\s+/) ?? [];
  const { stdout, exitCode } = await initrace(
    project,
    'run',
    '--out',
    'trace.json',
    ...flags,
    main,
  );
  expect({ stdout, exitCode }).toEqual(JSON.parse(files['plain.json']!));

  const report = await initrace(project, 'report', 'trace.json', '--format', 'json');
  const found = JSON.parse(report.stdout).findings.map(
    ({ kind, field, at }) => `${at.file}: ${kind}${field ? ` ${field}` : ''} at ${at.line}`,
  );
  const marked = Object.entries(files).flatMap(([file, text]) =>
    markedFindings(text).map((mark) => `${file}: ${mark}`),
  );
  expect(found.sort()).toEqual(marked.sort());
});
