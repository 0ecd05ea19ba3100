/** Ends the report of a program that died over a missing value, if no finding explains that. */
import type { Analysis } from '../analysis/finding.ts';
import { shellWord } from '../story/history-words.ts';
import { code } from '../story/words.ts';
import type { Trace } from '../trace/format.ts';
import { oneLine, type Style } from './style.ts';

export function nextCommandLines({ run }: Trace, { findings }: Analysis, style: Style): string[] {
  const { crash, command } = run;
  if (!crash || command === undefined) return [];
  const { place, name } = crash;
  const member = name?.split('.').at(-1);
  const isExplained = findings.some(
    ({ at, field }) =>
      `${at.file}:${at.line}` === place || (member !== undefined && field === member),
  );
  if (isExplained) return [];
  const [advice, next] = name
    ? [`over ${code(name)}. To see who reads and sets it:`, `why ${shellWord(name)}`]
    : [
        `inside ${code(crash.package!)}. To trace that too:`,
        `run --include ${shellWord(crash.package!)}`,
      ];
  return [
    '',
    ...style.paragraph('', `The program died at ${place}, ${advice}`),
    `  ${style.colors.bold(oneLine(`initrace ${next} ${command}`))}`,
  ];
}
