/** The background server of `--open`. Arguments: the folder of runs, the idle minutes, and the port to try first. */
import { subscribe } from 'node:diagnostics_channel';
import type { Socket } from 'node:net';
import { startServer } from '../../server/server.ts';

const [dir = '', minutes, port = 0] = process.argv.slice(2);
const server = await startServer({ dir, port: Number(port) }).catch(() =>
  startServer({ dir, port: 0 }),
);

// An open page holds a connection, on which it hears of new runs. So does `run --open`.
let connections = 0;
const idle = setTimeout(() => connections === 0 && process.exit(), Number(minutes) * 60_000);
subscribe('net.server.socket', (message) => {
  connections++;
  (message as { socket: Socket }).socket.on('close', () => {
    connections--;
    idle.refresh();
  });
});

process.send?.(Number(new URL(server.url).port));
