// The example in docs/examples/postgres, on a real server.

import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { node, PROJECT, until } from '../support/helpers.js'
import { startPostgres } from '../support/postgres.js'

const cwd = join(PROJECT, 'docs/examples/postgres')
const workers = []
let server
let log = ''

beforeAll(async () => {
  server = await startPostgres()
})

afterAll(async () => {
  await Promise.all(workers.map((worker) => worker.kill('SIGKILL') && once(worker, 'exit')))
  await server?.stop()
})

async function startWorker(name) {
  const worker = spawn(process.execPath, ['worker.mjs', name], {
    cwd,
    env: { ...process.env, DATABASE_URL: server.url },
  })
  workers.push(worker)
  let own = ''
  for (const stream of [worker.stdout, worker.stderr]) {
    stream.on('data', (chunk) => {
      log += chunk
      own += chunk
    })
  }
  await until(() => own.includes('ready') || worker.exitCode !== null)
  expect(own).toContain('ready')
  return worker
}

async function run(...args) {
  const { code, stdout, stderr } = await node(args, { cwd, shell: `DATABASE_URL=${server.url} exec "$@"` })
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' })
  return JSON.parse(stdout)
}

test('a run finishes though its worker is killed in a step, and no finished step is repeated', async () => {
  const first = await startWorker('one')
  expect(await run('client.mjs', 'start', 'order-7', '5')).toEqual({ status: 'waiting', events: ['approved'] })
  first.stdout.on('data', (chunk) => String(chunk).includes('step ship') && first.kill('SIGKILL'))
  await Promise.all([run('client.mjs', 'approve', 'order-7', 'Ann'), once(first, 'exit')])
  expect(await run('client.mjs', 'state', 'order-7')).toEqual({ status: 'running' })

  await Promise.all([startWorker('one'), startWorker('two')])
  await until(async () => (await run('client.mjs', 'state', 'order-7')).status === 'done')
  expect(await run('client.mjs', 'state', 'order-7')).toEqual({ status: 'done', value: 'approved by Ann' })
  const steps = Array.from(log.matchAll(/^step (\w+) (\S+)$/gm), ([, name, key]) => ({ name, key }))
  expect(steps.map(({ name }) => name)).toEqual(['hold', 'pay', 'ship', 'ship', 'thank'])
  expect([steps[2].key === steps[3].key, new Set(steps.map(({ key }) => key)).size]).toEqual([true, 4])
})

test('the store loses no event and runs no step twice, with many callers at once', async () => {
  const program = `
    import { durable } from 'gab-lang/durable'
    import { postgresStore } from './store.mjs'
    const store = await postgresStore(process.env.DATABASE_URL)
    const noted = []
    const open = () => durable({ store, steps: { note: (n) => noted.push(n) } })
    await open().start('many', "(1 -> 30).each(() => note.(Events.wait('n')))")
    await Promise.all(Array.from({ length: 30 }, (_, n) => open().send('many', 'n', n)))
    const { status } = await open().state('many')
    await open().remove('many')
    const isLeft = (await store.list()).includes('many') || (await store.append('many', 3, ['late']))
    console.log(JSON.stringify([status, noted.sort((a, b) => a - b), isLeft]))`
  expect(await run('--input-type=module', '-e', program)).toEqual(['done', [...Array(30).keys()], false])
})
