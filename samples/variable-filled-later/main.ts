import { connect, db } from './database.js';

function listTables() {
  return db.tables.join(', ');
}

connect();
try {
  console.log(listTables());
} catch {
  console.log('no tables');
}
