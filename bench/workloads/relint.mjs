// Lints one file of the current folder again and again, each time with another text.
import { readFileSync } from 'node:fs';
import { ESLint } from 'eslint';
import typescript from 'typescript-eslint';
import initrace from 'initrace/eslint';

const filePath = process.argv[2];
const overrideConfig = [
  { files: ['**/*.ts'], languageOptions: { parser: typescript.parser } },
  initrace.configs.recommended,
];
const eslint = new ESLint({ overrideConfigFile: true, overrideConfig });
const times = [];
for (let edit = 0; edit < 8; edit++) {
  const text = readFileSync(filePath, 'utf8').replace(
    '  items',
    `  a = this.b + ${edit}; b = 1;\n$&`,
  );
  const before = process.cpuUsage();
  const [{ messages }] = await eslint.lintText(text, { filePath });
  const { user, system } = process.cpuUsage(before);
  if (messages.length !== 1) throw new Error(`Expected one finding: ${JSON.stringify(messages)}`);
  if (edit > 0) times.push((user + system) / 1000);
}
console.log(JSON.stringify(times));
