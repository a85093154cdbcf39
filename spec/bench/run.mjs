// `npm run bench`: each workload beside its peers, in one process, as Markdown tables.
// `npm run bench -- fib` runs only the rows whose names match. `--only=gab` leaves the peers out, for profiling.

import { cpus } from 'node:os'
import { parseArgs } from 'node:util'
import { classics } from './classics.mjs'
import { cliffs } from './cliffs.mjs'
import { dataWorkloads } from './data.mjs'
import { printDurable } from './durable.mjs'
import { engines } from './engines.mjs'
import { bytesPerWaitingFiber, newInterpreterMs, shortRunMs, startupTimes } from './footprint.mjs'
import { geometricMean, milliseconds, printHeader, printRow, race, times, verdict } from './measure.mjs'
import { printParallel } from './parallel.mjs'
import { programs } from './programs.mjs'
import { scalingJobs } from './scaling.mjs'
import { workloads } from './workloads.mjs'

const ROUNDS = 5
const MAX_LIMITS_COST = 1.15
const MAX_MEMORY_COST = 1.25
const MAX_GROWTH = 15

const { values, positionals } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true })
const isWanted = (name) => new RegExp(positionals.join('|'), 'i').test(name)

async function contestantsFor(workload, among) {
  const loaders = { ...workload.direct }
  for (const [name, { language, load, options, isOnRequest }] of Object.entries(engines)) {
    if (isOnRequest && !among?.includes(name)) continue
    if (workload[language]) loaders[name] = () => load(workload[language])
    else if (language === 'gab' && workload.gabWith) loaders[name] = () => workload.gabWith(options)
  }
  const contestants = {}
  for (const [name, load] of Object.entries(loaders))
    if (values.only?.split(',').includes(name) ?? among?.includes(name) ?? true) contestants[name] = await load()
  return contestants
}

function cost(limited, plain, most) {
  return limited ? `${Math.round(100 * (limited / plain - 1))}%${limited / plain > most ? ' **missed**' : ''}` : ''
}

function printComparison(name, { gab, jit, 'gab with limits': limited, ...peers }, { must, jitMust }) {
  const beside = (ms) =>
    [gab, jit]
      .filter(Boolean)
      .map((own) => times(ms / own))
      .join(', ')
  const others = Object.entries(peers).map(([other, ms]) => `${other} ${milliseconds(ms)} (${beside(ms)})`)
  const target = (own, [peer, ratio] = []) =>
    own && peer in peers ? verdict(peers[peer] / own >= ratio, `${times(ratio)} ${peer}`) : []
  printRow(
    name,
    milliseconds(gab),
    milliseconds(jit),
    others.join(', '),
    cost(limited, gab, MAX_LIMITS_COST),
    [target(gab, must), target(jit, jitMust)].flat().join('; '),
  )
}

function meansOf(ratios) {
  return [0, 1].map((index) => geometricMean(ratios.map((pair) => pair[index])))
}

/** Answers wasmoon's time over that of the closures and of `jit()`, for each program. */
async function printPrograms(kind, all, targets) {
  const wanted = all.filter(({ name }) => isWanted(`${kind}: ${name}`))
  if (wanted.length === 0) return []
  printHeader(
    kind,
    'closures',
    '`jit()`',
    'wasmoon',
    'against closures',
    'against `jit()`',
    'with `memory`',
    'Immutable.js',
  )
  const ratios = []
  for (const program of wanted) {
    const among = ['gab', 'jit', 'wasmoon', 'gab with memory', 'Immutable.js']
    const ms = await race(await contestantsFor(program, among), program.expected, ROUNDS)
    ratios.push([ms.wasmoon / ms.gab, ms.wasmoon / ms.jit])
    printRow(
      program.name,
      ...[ms.gab, ms.jit, ms.wasmoon].map(milliseconds),
      ...ratios.at(-1).map(times),
      cost(ms['gab with memory'], ms.gab, MAX_MEMORY_COST),
      milliseconds(ms['Immutable.js']),
    )
  }
  const means = meansOf(ratios).map(
    (mean, index) => `${times(mean)} (${verdict(mean >= targets[index], times(targets[index]))})`,
  )
  printRow('geometric mean', '', '', '', ...means, '', '')
  return ratios
}

console.log(
  `Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model.trim()}. Medians; above 1× means that Gab is faster.`,
)
printHeader('workload', 'closures', '`jit()`', 'peers (against closures, `jit()`)', 'with limits', 'targets')

for (const workload of [...workloads, ...dataWorkloads].filter(({ name }) => isWanted(name))) {
  printComparison(workload.name, await race(await contestantsFor(workload), workload.expected, ROUNDS), workload)
}
if (isWanted('import plus first result'))
  printComparison('import plus first result', startupTimes(3 * ROUNDS), { must: ['wasmoon', 1] })
if (isWanted('new Gab()')) {
  const ms = await newInterpreterMs()
  printRow('`new Gab()` after the first', milliseconds(ms), '', '', '', verdict(ms < 1, 'under 1 ms'))
}
for (const busy of isWanted('beside busy runs') ? [30, 300] : []) {
  const ms = await shortRunMs(busy)
  printRow(
    `a run that awaits twice, beside ${busy} busy runs`,
    milliseconds(ms),
    '',
    '',
    '',
    verdict(ms < 60, 'under 60 ms'),
  )
}
if (isWanted('fibers waiting')) {
  const bytes = bytesPerWaitingFiber(200_000)
  printRow(
    '200,000 fibers waiting',
    `${Math.round(bytes)} B each`,
    '',
    '',
    '',
    verdict(bytes <= 1500, 'at most 1.5 kB'),
  )
}

const ratios = [
  ...(await printPrograms('program', programs, [0.45, 1])),
  ...(await printPrograms('classic', classics, [0.3, 0.5])),
]
if (ratios.length > 0) console.log(`\nOver all ${ratios.length}: ${meansOf(ratios).map(times).join(' and ')}.`)

const wantedCliffs = cliffs.filter(({ name }) => isWanted(`cliff: ${name}`))
if (wantedCliffs.length > 0) printHeader('one way against another', 'closures', '`jit()`', 'target')
for (const { name, most, ways } of wantedCliffs) {
  const cells = []
  for (const { load } of [engines.gab, engines.jit]) {
    const [first, second] = ways.map(load)
    const ms = await race({ first, second }, undefined, 2 * ROUNDS)
    cells.push(`${times(ms.first / ms.second)}${ms.first / ms.second > most ? ' **missed**' : ''}`)
  }
  printRow(name, ...cells, times(most))
}

await printParallel(isWanted, ROUNDS)
if (isWanted('durable')) await printDurable(ROUNDS)

const jobs = scalingJobs.filter(({ name }) => isWanted(`scaling: ${name}`))
if (jobs.length > 0) printHeader('scaling', 'n', 'at n', 'at 10 n', 'growth')
for (const { name, size, run } of jobs) {
  const { small, large } = await race(
    { small: () => run(size), large: async () => (await run(10 * size)) / 10 },
    size,
    ROUNDS,
  )
  const growth = `${(large / small).toFixed(1)}×${large / small > MAX_GROWTH ? ' **missed**' : ''}`
  printRow(name, size.toLocaleString('en'), milliseconds(small), milliseconds(large), growth)
}
