import { Option, type Command } from 'commander';
import { DEFAULT_DIR, DEFAULT_PORT } from '../tracer/trace/collector.ts';
import { printable } from '../tracer/trace/printable.ts';
import { parsePort } from './options.ts';

interface ServeOptions {
  port: number;
  dir: string;
  host: string;
  token?: string;
  allowOrigin?: string[];
}

async function serve({ allowOrigin, ...options }: ServeOptions): Promise<void> {
  const { startServer } = await import('../server/server.ts');
  const server = await startServer({ ...options, allowOrigins: allowOrigin });
  process.stdout.write(`${server.pageUrl}\n`);
  process.stderr.write(`initrace: serving the runs in ${printable(options.dir)}. Ctrl-C stops.\n`);
  if (server.exposed) {
    process.stderr.write(
      'initrace: other machines can connect with the token, at an address of this machine. ' +
        'The traffic is not encrypted.\n',
    );
  }
}

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .description('collect runs and show them in the browser')
    .option('--port <number>', 'the port; 0 picks a free one', parsePort, DEFAULT_PORT)
    .option('--dir <folder>', 'where the runs are kept', DEFAULT_DIR)
    .option(
      '--host <address>',
      'where to listen; beyond loopback, a token is required',
      '127.0.0.1',
    )
    .addOption(
      new Option('--token <token>', 'require this token; made up if one is needed').env(
        'INITRACE_TOKEN',
      ),
    )
    .option(
      '--allow-origin <origin>',
      "let another origin's pages, such as a dev server's, use the API (repeatable)",
      (origin, earlier: string[] = []) => [...earlier, origin],
    )
    .action(serve);
}
