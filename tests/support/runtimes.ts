import { join } from 'node:path';
import { installed } from '../../scripts/installed.ts';

const { platform, arch } = process;
export const deno = () =>
  join(
    installed(`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}`, '2.9.6'),
    'deno',
  );
export const bun = () =>
  join(installed(`@oven/bun-${platform}-${arch.replace('arm64', 'aarch64')}`, '1.5.0'), 'bin/bun');
