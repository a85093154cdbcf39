// What a web server would do. It runs no script, and leaves that to the workers.
//
//   node client.mjs start order-7 5
//   node client.mjs approve order-7 Ann
//   node client.mjs state order-7

import { DBOSClient } from '@dbos-inc/dbos-sdk'
import { DATABASE_URL, runs } from './orders.mjs'

const [command, id, argument] = process.argv.slice(2)
const queue = await DBOSClient.create({ systemDatabaseUrl: DATABASE_URL, applicationName: 'orders' })
const enqueue = (workflowName, ...args) => queue.enqueue({ workflowName, queueName: 'orders' }, ...args)

try {
  if (command === 'start') await (await enqueue('start', id, { total: Number(argument) })).getResult()
  else if (command === 'approve') {
    // After a crash between these two the event is kept, and any later job for this order takes it.
    await runs.post(id, 'approved', { by: argument })
    await enqueue('resume', id)
  } else if (command !== 'state') throw new Error('the commands are start, approve and state')
  console.log(JSON.stringify((await runs.state(id)) ?? null))
} finally {
  await queue.destroy()
}
