import { connect, db } from './database.js';

function listTables() {
  return db.tables.join(', ');
}

connect().then(() => console.log(listTables()));
