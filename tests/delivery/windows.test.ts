/** There is no Windows here, so these run its branches with `process.platform` replaced. */
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { renameWithRetries } from '../../tracer/hosts/project/files.ts';
import { cli, execute, makeProject } from '../support/project.ts';

test('a batch file reaches cmd.exe quoted, with % escaped', async () => {
  const folder = makeProject({
    'as-windows.cjs': `Object.defineProperty(process, 'platform', { value: 'win32' });`,
    'cmd.sh': `#!/bin/sh\nprintf '%s\\n' "$@" > seen`,
    'tools/jest.cmd': '',
  });
  chmodSync(join(folder, 'cmd.sh'), 0o755);
  const args = [
    '-r',
    './as-windows.cjs',
    cli,
    'run',
    '--',
    './tools/jest.cmd',
    '-t',
    '%PATH% & more',
  ];
  await execute(process.execPath, args, {
    cwd: folder,
    env: { comspec: join(folder, 'cmd.sh'), TEMP: folder },
  });
  // cmd.exe would read `./tools` as the command `.`. It expands `%cd:~,%` to nothing, which splits `%PATH%`.
  expect(readFileSync(join(folder, 'seen'), 'utf8')).toContain(
    `""${folder}/tools/jest.cmd" "-t" "%%cd:~,%PATH%%cd:~,% & more""`,
  );
});

test('a rename is tried again while the file is busy, and not for another error', () => {
  const { platform } = process;
  Object.defineProperty(process, 'platform', { value: 'win32' });
  onTestFinished(() => void Object.defineProperty(process, 'platform', { value: platform }));
  const failing = (codes: string[]) => () => {
    if (codes.length > 0) throw Object.assign(new Error(codes[0]), { code: codes.shift() });
  };
  const busy = ['EPERM', 'EBUSY', 'EACCES'];
  renameWithRetries('a', 'b', failing(busy));
  expect(busy).toEqual([]);
  expect(() => renameWithRetries('a', 'b', failing(['ENOSPC']))).toThrow('ENOSPC');
});
