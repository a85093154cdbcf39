// A script that calls a slow and flaky service: with a timeout, with retries, and at most four calls at once.

import { once } from 'node:events'
import { createServer } from 'node:http'
import { Gab } from 'gab-lang'

// The service. Of its twelve items, 3 and 9 fail the first time, 4 and 8 hang the first time, and 7 is always down.
const asked = new Set()
const service = createServer((request, response) => {
  const id = Number(request.url.slice(1))
  const isFirst = !asked.has(id)
  asked.add(id)
  if (isFirst && (id === 4 || id === 8)) return
  response.statusCode = id === 7 || (isFirst && (id === 3 || id === 9)) ? 503 : 200
  setTimeout(() => response.end(String(id * 10)), 20)
})
await once(service.listen(0, '127.0.0.1'), 'listening')

const calls = { underWay: 0, most: 0, givenUp: 0 }

async function fetchPrice(id) {
  // Read the signal before the first await. It fires when the script gives this call up.
  const { signal } = gab
  calls.most = Math.max(calls.most, ++calls.underWay)
  try {
    const response = await fetch(`http://127.0.0.1:${service.address().port}/${id}`, { signal })
    if (!response.ok) throw Object.assign(new Error('the service is down'), { status: response.status })
    return await response.json()
  } finally {
    calls.underWay--
    if (signal.aborted) calls.givenUp++
  }
}

const gab = new Gab({ strict: '0.3', limits: { timeMs: 30_000 }, globals: { fetch_price: fetchPrice } })

const prices = await gab.evalAsync(`
  price_of = id => (() => (() => (ok: fetch_price.(id))).timeout(1000))
    .retry(3, attempt => attempt * 50)
    .if(price => price, (why about) => '$ ($)'.sprintf(why, about.get(status:)))

  (1 -> 12).map_concurrent(4, price_of)
`)
console.log(prices.join(', '))
console.log(`at most ${calls.most} at once, and ${calls.givenUp} given up`)
service.close()
service.closeAllConnections()

// prints: 10, 20, 30, 40, 50, 60, the service is down (503), 80, 90, 100, 110, 120
// prints: at most 4 at once, and 2 given up
