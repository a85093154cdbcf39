// A store for durable runs, on PostgreSQL: a row for each line of a journal, and an advisory lock for each run.

import pg from 'pg'

const UNIQUE_VIOLATION = '23505'

export async function postgresStore(connectionString) {
  const report = (error) => console.error(error.message)
  const queries = new pg.Pool({ connectionString, allowExitOnIdle: true }).on('error', report)
  await queries.query(`
    select pg_advisory_xact_lock(0);
    create table if not exists journal (run text, number integer, line text not null, primary key (run, number))`)

  return {
    async read(id, from) {
      const query = 'select line from journal where run = $1 and number > $2 order by number'
      return (await queries.query(query, [id, from])).rows.map(({ line }) => line)
    },

    // The primary key refuses the second of two who write at one position.
    async append(id, position, lines) {
      const query = `
        insert into journal select $1, $2 + place, line from unnest($3::text[]) with ordinality as added (line, place)
        where $2 = 0 or exists (select from journal where run = $1 and number = $2)`
      try {
        return (await queries.query(query, [id, position, lines])).rowCount > 0
      } catch (error) {
        if (error.code === UNIQUE_VIOLATION) return false
        throw error
      }
    },

    // The server frees the lock when its connection closes, so also when the worker dies. Each run that is running has a
    // connection of its own, since to wait for one from a pool could deadlock.
    async tryLock(id) {
      const client = new pg.Client({ connectionString }).on('error', report)
      const close = () => client.end()
      await client.connect()
      let isLocked = false
      try {
        const { rows } = await client.query('select pg_try_advisory_lock(hashtextextended($1, 0)) as locked', [id])
        isLocked = rows[0].locked
      } finally {
        if (!isLocked) await close()
      }
      return isLocked ? close : undefined
    },

    list: async () => (await queries.query('select run from journal where number = 1')).rows.map(({ run }) => run),
    remove: async (id) => void (await queries.query('delete from journal where run = $1', [id])),
  }
}
