import type { Command } from 'commander';
import type { ProxyOptions } from '../server/proxy/proxy.ts';
import { DEFAULT_PORT } from '../tracer/trace/collector.ts';
import { collect, parsePort, valuesOption } from './options.ts';

async function proxy(target: string, flags: ProxyOptions & { open?: boolean }): Promise<void> {
  const { startProxy } = await import('../server/proxy/proxy.ts');
  const address = await startProxy(target, flags);
  process.stdout.write(`${address}\n`);
  process.stderr.write('initrace: use the application at that address. Ctrl-C stops.\n');
  if (flags.open) await (await import('./run/viewer.ts')).openInBrowser(address);
}

export function addProxyCommand(program: Command): void {
  program
    .command('proxy')
    .description('trace a web application, from in front of its server or from its folder')
    .argument(
      '<url-or-folder>',
      'a running server, such as http://localhost:3000, or a folder to serve',
    )
    .option('--port <number>', 'the port; 0 picks a free one', parsePort, DEFAULT_PORT + 1)
    .option('--open', 'open the application in the browser')
    .option('--include <package-or-glob>', 'also trace this package (repeatable)', collect)
    .option('--exclude <package-or-glob>', 'do not trace these files (repeatable)', collect)
    .option('--why <name>', 'follow this name through the run, as `initrace why` does')
    .addOption(valuesOption())
    .option('--server <url>', 'send the traces to this `initrace serve`')
    .action(proxy);
}
