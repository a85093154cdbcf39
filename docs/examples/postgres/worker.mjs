// A worker. Start any number of them, each with a name of its own: `node worker.mjs one`.
//
// DBOS has the queue and the timers, and hands a worker that starts again the jobs that it had. Gab has the journal, so
// a job that runs twice repeats no finished step. An order that waits is only rows in the database.

import { setTimeout as delay } from 'node:timers/promises'
import { DBOS } from '@dbos-inc/dbos-sdk'
import { DATABASE_URL, ORDER, runs } from './orders.mjs'

/** Does `work` on a run. If that leaves a timer, it queues a job for that time. */
async function advance(id, work) {
  const until = await DBOS.runStep(async () => (await work()).until?.getTime(), {
    name: 'advance',
    retriesAllowed: true,
    maxAttempts: 20,
  })
  if (!until) return
  // Several events may leave the same timer. With one id for its job, that is queued only once.
  const enqueueOptions = { delaySeconds: Math.max(0, (until - Date.now()) / 1000) }
  await DBOS.startWorkflow(resume, { workflowID: `${id}@${until}`, queueName: 'orders', enqueueOptions })(id, until)
}

DBOS.registerWorkflow((id, bindings) => advance(id, () => runs.start(id, ORDER, bindings)), { name: 'start' })

// This machine's clock may be behind the queue's, so it waits out the difference.
const resume = DBOS.registerWorkflow(
  (id, until = 0) => advance(id, () => delay(Math.max(0, until - Date.now())).then(() => runs.resume(id))),
  { name: 'resume' },
)

const [executorID = 'one'] = process.argv.slice(2)
DBOS.setConfig({
  name: 'orders',
  applicationVersion: '1',
  executorID,
  systemDatabaseUrl: DATABASE_URL,
  logLevel: 'warn',
})
await DBOS.launch()
await DBOS.registerQueue('orders', { workerConcurrency: 10 })
console.log('ready')
