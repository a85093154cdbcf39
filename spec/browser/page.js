// What the browser test bundles and runs.

import { Gab, types } from 'gab-lang'
import { durable } from 'gab-lang/durable'
import { jit } from 'gab-lang/jit'

function forbidsEval() {
  try {
    return !globalThis.Function('return true')()
  } catch {
    return true
  }
}

const gab = new Gab({ extensions: [jit()] })
gab.def('later', types.number, (n) => new Promise((resolve) => setTimeout(resolve, 5, n * 2)))

const source = `
  results = Channels.make
  (1 -> 3).each(n => Fibers.make () => results <! n.later)
  busy = (1 -> 2000000).reduce(0, (sum n) => sum + n)
  'printed'.println
  [results.collect([], Transducers.take 3).sort, busy, 'e\\u[301]😀'.len]`

const runs = durable({ steps: { pay: (sum) => 2 * sum } })
const paying = runs.start('a', "pay.(Events.wait('sum'))").then(() => runs.send('a', 'sum', 5))

globalThis.outcome = Promise.all([gab.evalAsync(source), paying]).then(([answer, paid]) => ({
  answer,
  paid,
  forbidsEval: forbidsEval(),
}))
