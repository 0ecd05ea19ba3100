/** Completes a command's flags from the settings, and checks them before a long run rather than after. */
import { join } from 'node:path';
import type { Command } from 'commander';
import { Baseline } from '../tracer/hosts/project/baseline.ts';
import { settingsFor } from '../tracer/hosts/project/settings.ts';
import type { GateFlags, OutputFlags } from './options.ts';
import { checkUserFile } from './run/out-file.ts';

const DEFAULT_BASELINE = 'initrace.baseline.json';

export function prepare(command: Command, ownVersion: string): void {
  const has = (name: string): boolean =>
    command.options.some((one) => one.attributeName() === name);
  const names = (['include', 'exclude', 'baseline', 'failOn'] as const).filter(has);
  const settings = names.length > 0 ? settingsFor(process.cwd()) : {};
  const flags = command.opts<OutputFlags & GateFlags & Record<string, unknown>>();
  for (const name of names) (flags[name] as unknown) ??= settings[name];
  flags.ownVersion = ownVersion;

  if (flags.updateBaseline) flags.baseline ??= join(settings.folder ?? '.', DEFAULT_BASELINE);
  if (flags.baseline !== undefined) new Baseline(flags.baseline, flags.updateBaseline);
  if (flags.report !== undefined) checkUserFile(flags.report, 'report');
}
