// Counts primes on every core: four fibers take stretches of numbers from one channel, and put counts on another.

import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { threads } from 'gab-lang/node'

const gab = new Gab({ extensions: [jit(), threads()] })

const count = await gab.evalAsync(`
  has_factor = (n by) => ((by * by) > n).if(false:, () => ((n % by) == 0).else(() => has_factor.(n, by + 1)))
  count_primes = numbers => numbers.count(n => (n > 1) & has_factor.(n, 2).!)

  (jobs counts) = (Channels.make, Channels.make)
  (1 -> 4).each(() => Fibers.make(() => jobs.each(numbers => counts <! count_primes.(numbers))))
  Fibers.make(() => do
    (0 -> 19).each(i => jobs <! ((i * 25000) -> (i * 25000 + 24999)))
    jobs.close
  end)
  (1 -> 20).sum(() => counts.>!.unwrap)
`)
console.log(`${count} primes below 500,000`)

// prints: 41538 primes below 500,000
