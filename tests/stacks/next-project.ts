/** A small Next.js application, on one install that all its tests share. */
import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { installedTogether } from '../../scripts/installed.ts';
import { makeProject } from '../support/project.ts';

const layout = `export default function Layout({ children }) {
  return <html lang="en"><body>{children}</body></html>;
}
`;

/** Run Node with `next` and its arguments, in `folder`. */
export function nextProject(files: Record<string, unknown>) {
  const modules = realpathSync(
    installedTogether('next@16.5.3', 'react@19.2.0', 'react-dom@19.2.0'),
  );
  // Turbopack follows no link out of its root, so the project lies beside the install.
  const folder = mkdtempSync(join(modules, '../app-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
  const base = { 'package.json': { name: 'app', private: true }, 'app/layout.jsx': layout };
  cpSync(makeProject({ ...base, ...files }), folder, { recursive: true });
  return { folder, next: join(modules, 'next/dist/bin/next') };
}
