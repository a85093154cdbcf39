// What a long history costs a durable run, with its journal in a file.

import { mkdtempSync, rmSync, statSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { durable, memoryStore } from 'gab-lang/durable'
import { fileStore } from 'gab-lang/node'
import { milliseconds, printHeader, printRow, race, timed } from './measure.mjs'

const SOURCE = "sum = (1 -> count).reduce(0, (sum n) => add.(sum n)); Events.wait('go'); sum"
const steps = { add: (a, b) => a + b }
const COUNTS = [10_000, 100_000]
const LIVE_STEPS = 1000

export async function printDurable(rounds) {
  const folder = mkdtempSync(join(tmpdir(), 'gab-bench-'))
  const open = () => durable({ store: fileStore(folder), steps })
  try {
    // The histories are made in memory, since to sync each of their steps would take minutes.
    const memory = memoryStore()
    for (const count of COUNTS) {
      await durable({ store: memory, steps }).start(`${count}`, SOURCE, { count })
      await fileStore(folder).append(`${count}`, 0, await memory.read(`${count}`, 0))
    }
    const resuming = COUNTS.map((count) => [count, async () => (await open().resume(`${count}`)).status])
    const ms = await race(Object.fromEntries(resuming), 'waiting', rounds)
    printHeader('steps so far', 'to resume', 'growth', 'journal')
    for (const count of COUNTS) {
      const { value } = await open().send(`${count}`, 'go')
      if (value !== (count * (count + 1)) / 2) throw new Error(`the run answered ${value}`)
      const growth = count === COUNTS[0] ? '' : `${(ms[count] / ms[COUNTS[0]]).toFixed(1)}×`
      const megabytes = statSync(join(folder, `${count}.jsonl`)).size / 1e6
      printRow(count.toLocaleString('en'), milliseconds(ms[count]), growth, `${megabytes.toFixed(1)} MB`)
    }
    const live = await timed(() => open().start('live', SOURCE, { count: LIVE_STEPS }))
    console.log(`\nA new step, with its two synced writes: ${milliseconds(live.ms / LIVE_STEPS)}.`)
  } finally {
    rmSync(folder, { recursive: true })
  }
}
