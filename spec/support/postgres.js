import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { chownSync, existsSync, readdirSync } from 'node:fs'
import { createServer } from 'node:net'
import { delimiter, join } from 'node:path'
import { folderWith, until } from './helpers.js'

const DEBIANS = '/usr/lib/postgresql'

function findPrograms() {
  const debians = existsSync(DEBIANS) ? readdirSync(DEBIANS).map((version) => join(DEBIANS, version, 'bin')) : []
  const folder = [...process.env.PATH.split(delimiter), ...debians].find((each) => existsSync(join(each, 'initdb')))
  if (!folder) throw new Error('PostgreSQL is not installed, or its initdb is not on the PATH')
  return folder
}

async function freePort() {
  const server = createServer()
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  await once(server.close(), 'close')
  return port
}

/** Starts a new, empty server on loopback. Answers its URL, and a way to stop it. */
export async function startPostgres() {
  const [programs, cwd, port] = [findPrograms(), folderWith(), await freePort()]
  // It refuses to run as root.
  const idOf = (flag) => Number(execFileSync('id', [flag, 'nobody']))
  const user = process.getuid?.() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : undefined
  if (user) chownSync(cwd, user.uid, user.gid)
  const options = { cwd, ...user }
  execFileSync(
    join(programs, 'initdb'),
    ['-D', 'data', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale', '--no-sync'],
    options,
  )
  const server = spawn(join(programs, 'postgres'), ['-D', 'data', '-h', '127.0.0.1', '-p', port, '-k', ''], options)
  let log = ''
  server.stderr.on('data', (chunk) => (log += chunk))
  await until(() => log.includes('ready to accept') || server.exitCode !== null)
  if (server.exitCode !== null) throw new Error(log)
  return {
    url: `postgresql://postgres@127.0.0.1:${port}/postgres`,
    stop: () => server.kill('SIGINT') && once(server, 'exit'),
  }
}
