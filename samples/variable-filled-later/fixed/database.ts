export class Connection {
  tables = ['orders', 'customers'];
}

export let db: Connection;

export async function connect() {
  db = await Promise.resolve(new Connection());
}
