// The script and the steps of an order, which the worker and the client share.

import { setTimeout as delay } from 'node:timers/promises'
import { durable } from 'gab-lang/durable'
import { postgresStore } from './store.mjs'

export const DATABASE_URL = process.env.DATABASE_URL
if (!DATABASE_URL) throw new Error('set DATABASE_URL, such as postgresql://postgres@127.0.0.1:5432/postgres')

export const ORDER = `
  hold.(total)
  approval = Events.wait('approved')
  pay.(total, approval.by)
  ship.()
  Fibers.sleep(2000)
  thank.()
  'approved by $'.sprintf(approval.by)`

/** A real step would call a service, and give it the key, so that a second call after a crash does nothing. */
function pretend(name, ms) {
  return async () => {
    console.log(`step ${name} ${runs.stepKey}`)
    await delay(ms)
  }
}

export const runs = durable({
  store: await postgresStore(DATABASE_URL),
  steps: {
    hold: pretend('hold', 10),
    pay: pretend('pay', 10),
    ship: pretend('ship', 2000),
    thank: pretend('thank', 10),
  },
})
