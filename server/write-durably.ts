import { randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { makeRunsFolder } from '../tracer/hosts/delivery/runs-folder.ts';
import { PRIVATE_FILE, renameWithRetries } from '../tracer/hosts/project/files.ts';

async function syncFolder(path: string): Promise<void> {
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } finally {
    await folder.close();
  }
}

/** When this returns, the whole file is on the disk. When it throws, nothing has changed. */
export async function writeDurably(path: string, text: string): Promise<void> {
  const folder = dirname(path);
  makeRunsFolder(folder);
  const draft = join(folder, `.${randomUUID()}.tmp`);
  const file = await open(draft, 'wx', PRIVATE_FILE);
  try {
    try {
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    renameWithRetries(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
  // Windows and some network file systems cannot sync a folder.
  await syncFolder(folder).catch(() => {});
}
