/** Asks the real compilers, and rewrites answers.json. Needs Debian's default-jdk, mono-mcs and kotlin. */
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { hierarchies } from './hierarchies.ts';
import { classesIn, programIn, type Compiled } from './translate.ts';

const TOOLS = {
  'C#': {
    file: 'Main.cs',
    version: ['mcs', '--version'],
    compile: ['mcs', '-warn:0', 'Main.cs'],
    run: ['mono', 'Main.exe'],
    error: /^Main\.cs\((\d+),\d+\): error (.*)/gm,
  },
  Java: {
    file: 'Main.java',
    version: ['javac', '-version'],
    compile: ['javac', 'Main.java'],
    run: ['java', '-cp', '.', 'Main'],
    error: /^Main\.java:(\d+): error: (.*)/gm,
  },
  Kotlin: {
    file: 'Main.kt',
    version: ['kotlinc', '-version'],
    compile: ['kotlinc', '-nowarn', '-include-runtime', '-d', 'main.jar', 'Main.kt'],
    run: ['java', '-jar', 'main.jar'],
    error: /^Main\.kt:(\d+):\d+: error: (.*)/gm,
  },
};

function ask(language: Compiled, cwd: string) {
  const { file, version, compile, run, error } = TOOLS[language];
  const call = ([command, ...args]: string[]) => {
    const result = spawnSync(command, args, { cwd, encoding: 'utf8' });
    if (result.error) throw result.error;
    return { status: result.status, output: result.stdout + result.stderr };
  };
  const answers = new Map();
  let rest = hierarchies;
  // One run names the hierarchies that are refused, and the next builds the others.
  for (;;) {
    writeFileSync(join(cwd, file), programIn(language, rest));
    const { status, output } = call(compile);
    if (status === 0) break;
    for (const [, line, message] of output.matchAll(error))
      answers.set(rest[Number(line) - 1], { error: message });
    if (!rest.some((hierarchy) => answers.has(hierarchy))) throw new Error(output);
    rest = rest.filter((hierarchy) => !answers.has(hierarchy));
  }
  const values = execFileSync(run[0], run.slice(1), { cwd, encoding: 'utf8' }).trim().split('\n');
  if (values.length !== rest.length) throw new Error(`Expected one read each, but got ${values}.`);
  rest.forEach((hierarchy, index) => answers.set(hierarchy, { value: values[index] }));
  return {
    compiler: call(version)
      .output.trim()
      .split('\n')
      .at(-1)!
      .replace(/^info: /, ''),
    answers: Object.fromEntries(
      hierarchies.map((each) => [
        each.name,
        { source: classesIn(language, each), ...answers.get(each) },
      ]),
    ),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'initrace-languages-'));
try {
  const all = Object.keys(TOOLS).map((language) => [language, ask(language as Compiled, folder)]);
  const json = JSON.stringify(Object.fromEntries(all), null, 2);
  writeFileSync(join(import.meta.dirname, 'answers.json'), `${json}\n`);
} finally {
  rmSync(folder, { recursive: true });
}
