// `npm run test:soak`: the service of docs/examples/untrusted.mjs runs thousands of scripts, good and hostile, several
// at once. The good ones must get their answers, and the heap must end where it began.

import assert from 'node:assert/strict'
import { setTimeout as delay } from 'node:timers/promises'
import { makeService } from '../../docs/examples/untrusted.mjs'

const SCRIPTS = 4000
const TO_WARM_UP = 400
const TENANTS = 8
const HEAP_SLACK = 2 * 2 ** 20

/** Each makes a new source from a number, and has the answer that it must get. */
const GOOD = [
  (n) => [`order.total.percent(${n})`, 2 * n],
  (n) => [`(1 -> 100).map(i => { key${n}: i }).sum(row => row.key${n})`, 5050],
  (n) => [`ch = Channels.make; Fibers.make(() => ch <! ${n}); (ch >!).unwrap`, n],
  (n) => [`(() => do Fibers.sleep 1; ${n} end).timeout(900)`, n],
  (n) => [`ch = Channels.make; (1 -> 50).each(() => Fibers.make(() => ch >!)); ${n}`, n],
]

const HOSTILE = [
  (n) => `spin = i => spin.(i + ${n}); spin.(0)`,
  (n) => `deep = i => 1 + deep.(i + ${n}); deep.(0)`,
  (n) => `(1 -> 60).reduce('${n}', text => text + text)`,
  (n) => `(1 -> Numbers.Infinity).map(i => '${n}'.repeat(9000) + i.to\\s)`,
  (n) => `(1 -> Numbers.Infinity).map(i => ('m${n}_' + i.to\\s).to\\m)`,
  (n) => `ch = Channels.make; more = () => do Fibers.make(() => ch <! ${n}); more.() end; more.()`,
  (n) => `'def'.to\\m.to\\block.(percent: Numbers.t ${n})`,
  (n) => `Fibers.make(() => Fibers.sleep 1e9); 'failure ${n}'.panicf`,
  (n) => `(Channels.make >!).first(${n})`,
  (n) => `${'('.repeat(200)}${n}`,
]

const service = makeService()
let next = 0

async function tenant(name, end) {
  for (let n = next++; n < end; n = next++) {
    const isHostile = n % 7 === 0
    const [source, expected] = isHostile ? [HOSTILE[(n / 7) % HOSTILE.length](n)] : GOOD[n % GOOD.length](n)
    const saved = await service.save(name, source)
    const reply = saved.error ? saved : await service.price(name, { total: 200 })
    if (isHostile) assert.ok(reply.error, source)
    else assert.deepEqual({ source, ...reply }, { source, value: expected })
  }
}

async function heapAfter(count) {
  const end = next + count
  await Promise.all(Array.from({ length: TENANTS }, (_, index) => tenant(`tenant ${index}`, end)))
  for (let round = 0; round < 5; round++) await delay(50, globalThis.gc())
  return process.memoryUsage().heapUsed
}

const [before, after] = [await heapAfter(TO_WARM_UP), await heapAfter(SCRIPTS)]
const mb = (bytes) => (bytes / 2 ** 20).toFixed(1)
console.log(`${SCRIPTS} scripts: heap ${mb(before)} to ${mb(after)} MB`)
assert.ok(after < before + HEAP_SLACK, 'the heap has grown')
