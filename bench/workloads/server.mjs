// A server that builds objects for every request, some of them set up later and used too soon.
// Prints what its heap holds once garbage is collected.
import { Agent, createServer, get } from 'node:http';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';

class Entity {
  constructor(id) {
    this.id = id;
    this.label = this.describe();
  }
  describe() {
    return `entity ${this.id}`;
  }
}

class Order extends Entity {
  lines = [];
  describe() {
    return `order ${this.id} in ${this.currency}`;
  }
  currency = 'EUR';
}

class Session {
  user;
  orders = new Map();
  constructor(id) {
    this.ready = this.load(id);
  }
  async load(id) {
    await null;
    this.user = { name: `user ${id}` };
  }
  greeting() {
    return `hello ${this.user}`;
  }
}

const server = createServer(async (request, response) => {
  const id = Number(request.url.slice(1));
  const session = new Session(id);
  if (id % 3 > 0) await session.ready;
  for (let count = id % 5; count > 0; count--) session.orders.set(count, new Order(id + count));
  response.end(session.greeting());
});
await new Promise((listening) => server.listen(0, '127.0.0.1', listening));

const target = {
  host: '127.0.0.1',
  port: server.address().port,
  agent: new Agent({ keepAlive: true }),
};
for (let id = 0; id < Number(process.argv[2]); id++) {
  await new Promise((done) =>
    get({ ...target, path: `/${id}` }, (reply) => reply.resume().on('end', done)),
  );
}
server.close();

setFlagsFromString('--expose-gc');
runInNewContext('gc')();
console.log(JSON.stringify({ heapMiB: process.memoryUsage().heapUsed / 2 ** 20 }));
