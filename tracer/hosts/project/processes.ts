import { attempt, readFileSync } from './files.ts';
import { codeOf } from '../../trace/system-error.ts';

/** In a container with no init process, a killed process stays as a zombie. */
const isZombie = (pid: number): boolean =>
  /\) [ZX] [^)]*$/.test(attempt(() => readFileSync(`/proc/${pid}/stat`, 'utf8')) ?? '');

export function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  return !isZombie(pid);
}
