// Fibers on two threads. Two bare workers, each running `eval` on half the jobs, show what this machine's cores give.

import { once } from 'node:events'
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads'
import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { threads } from 'gab-lang/node'
import { milliseconds, printHeader, printRow, race, times, verdict } from './measure.mjs'
import { workloads } from './workloads.mjs'

const FIB = 'fib = n => (n < 2).then(() => n).else(() => fib.(n - 1) + fib.(n - 2))\n'
const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2))

const COMPUTING = [
  {
    name: 'eight computing fibers',
    jobs: 8,
    size: 30,
    gab: (jobs, n) => `(1 -> ${jobs}).map(() => Fibers.make(() => fib.(${n}))).sum(fiber => fiber.await.unwrap)`,
  },
  {
    name: 'four fibers that take 32 jobs from a channel',
    jobs: 32,
    size: 27,
    gab: (jobs, n) => `
      (jobs results) = (Channels.make, Channels.make)
      (1 -> 4).each(() => Fibers.make(() => jobs.each(n => results <! fib.(n))))
      Fibers.make(() => do (1 -> ${jobs}).each(() => jobs <! ${n}); jobs.close end)
      (1 -> ${jobs}).sum(() => results.>!.unwrap)`,
  },
]

const LIGHT = [
  ...workloads.filter(({ name }) => /hand-offs|a ring/.test(name)),
  {
    name: '100,000 fibers that each wait once',
    expected: 5_000_050_000,
    gab: `
      (go done) = (Channels.make, Channels.make)
      (1 -> 100000).each(i => Fibers.make(() => done <! (go.>!.unwrap + i)))
      (1 -> 100000).sum(() => do go <! 0; done.>!.unwrap end)`,
  },
  {
    name: '200 fibers that capture 100,000 rows and read a fifth',
    expected: 200 * 200_010_000,
    gab: `
      rows = (0 -> 99999).map(i => { id: i, name: 'x' })
      (1 -> 200).map(() => Fibers.make(() => (1 -> 20000).sum(i => rows.(i).id))).sum(fiber => fiber.await.unwrap)`,
  },
]

const extensionsFor = (compiles) => (compiles ? [jit()] : [])

if (!isMainThread) {
  const gab = new Gab({ extensions: extensionsFor(workerData) })
  parentPort.on('message', (source) => parentPort.postMessage(gab.eval(source)))
}

/** Each interpreter and worker is used for all the rounds, so starting the workers does not count. */
async function raceThreads({ gab: source, expected, half }, compiles, rounds) {
  const one = new Gab({ extensions: extensionsFor(compiles) })
  const two = new Gab({ extensions: [...extensionsFor(compiles), threads({ count: 2 })] })
  const workers = half ? [1, 2].map(() => new Worker(new URL(import.meta.url), { workerData: compiles })) : []
  const ask = async (worker) => (worker.postMessage(half), (await once(worker, 'message'))[0])
  const bare = async () => (await Promise.all(workers.map(ask))).reduce((a, b) => a + b)
  const contestants = { one: () => one.evalAsync(source), two: () => two.evalAsync(source), ...(half && { bare }) }
  const medians = await race(contestants, expected, rounds)
  two.close()
  await Promise.all(workers.map((worker) => worker.terminate()))
  return medians
}

export async function printParallel(isWanted, rounds) {
  const wanted = (list) => list.filter(({ name }) => isWanted(`threads: ${name}`))
  if (wanted([...COMPUTING, ...LIGHT]).length > 0)
    printHeader('workload', 'one thread', '`threads({ count: 2 })`', 'two bare workers', 'targets')
  for (const { name, jobs, size, gab } of wanted(COMPUTING)) {
    for (const [compiles, n] of [
      [false, size],
      [true, size + 3],
    ]) {
      const half = `${FIB}(1 -> ${jobs / 2}).sum(() => fib.(${n}))`
      const { one, two, bare } = await raceThreads(
        { gab: FIB + gab(jobs, n), expected: jobs * fib(n), half },
        compiles,
        rounds,
      )
      const target = verdict(bare / two >= 0.8, `${times(bare / two)} the bare workers' speed, of 0.8×`)
      printRow(`${name}, fib(${n})${compiles ? ' with `jit()`' : ''}`, ...[one, two, bare].map(milliseconds), target)
    }
  }
  for (const workload of wanted(LIGHT)) {
    const { one, two } = await raceThreads(workload, false, rounds)
    printRow(
      workload.name,
      ...[one, two].map(milliseconds),
      '',
      verdict(two / one <= 1.5, `${times(two / one)} as long, of 1.5×`),
    )
  }
}
