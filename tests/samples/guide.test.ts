import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { cli, makeProject, node, root } from '../support/project.ts';

const programs = { initrace: cli, tsx: join(root, 'node_modules/tsx/dist/cli.mjs') };

function applyDiff(folder, diff) {
  const [header, ...lines] = diff.trimEnd().split('\n');
  const side = (leftOut) =>
    lines
      .filter((line) => line[0] !== leftOut)
      .map((line) => line.slice(1))
      .join('\n');
  const path = join(folder, header.replace('--- ', ''));
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(side('+'));
  writeFileSync(path, text.replace(side('+'), side('-')));
}

/** The guide leaves out lines, marked by `…`, and the ends of lines. */
function expectInOrder(output, excerpt) {
  let rest = output;
  for (const line of excerpt.split('\n').filter((line) => line !== '…')) {
    expect(rest).toContain(line);
    rest = rest.slice(rest.indexOf(line) + line.length);
  }
}

it('a reader who follows the guide sees what it shows, and ends with the bug fixed', async () => {
  const folder = makeProject({ 'package.json': { type: 'module' } });
  cpSync(join(root, 'samples/shop'), folder, { recursive: true });
  cpSync(join(root, 'samples/tsconfig.json'), join(folder, 'tsconfig.json'));
  const guide = readFileSync(join(root, 'docs/guide.md'), 'utf8');
  const guard = () => node(folder, cli, 'run', '--fail-on', 'warning', 'main.ts');
  expect((await guard()).exitCode).toBe(1);

  let output = '';
  for (const [, language, block] of guide.matchAll(/^```(\w+)\n([^]*?)^```$/gm)) {
    if (language === 'diff') applyDiff(folder, block);
    else if (language === 'text') expectInOrder(output, block);
    else {
      const [, program, ...args] = block.trim().split(' ');
      const { stdout, stderr, exitCode } = await node(folder, programs[program], ...args);
      output = stdout + stderr;
      expect(exitCode, output).toBe(0);
    }
  }

  expect((await guard()).exitCode).toBe(0);
  const tsc = await node(folder, join(root, 'node_modules/typescript/bin/tsc'));
  expect(tsc).toMatchObject({ stdout: '', exitCode: 0 });
});
