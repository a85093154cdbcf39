// Timing and tables.

export function median(numbers) {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]
}

export async function timed(action) {
  const start = performance.now()
  const answer = await action()
  return { ms: performance.now() - start, answer }
}

/**
 * The median time of each contestant, after one run to warm up. They take turns, so that a busy spell
 * on the machine slows them all. Every answer is checked, if one is expected.
 */
export async function race(contestants, expected, rounds) {
  const times = new Map(Object.keys(contestants).map((name) => [name, []]))
  for (let round = 0; round <= rounds; round++) {
    for (const [name, run] of Object.entries(contestants)) {
      const { ms, answer } = await timed(run)
      if (expected !== undefined && answer !== expected) throw new Error(`${name} answered ${answer}, not ${expected}`)
      if (round > 0) times.get(name).push(ms)
    }
  }
  return Object.fromEntries([...times].map(([name, all]) => [name, median(all)]))
}

export function milliseconds(ms) {
  if (ms === undefined) return ''
  return `${ms >= 10 ? Math.round(ms) : ms.toPrecision(2)} ms`
}

export function printHeader(...titles) {
  console.log()
  printRow(...titles)
  printRow(...titles.map(() => '---'))
}

export function printRow(...cells) {
  console.log(`| ${cells.join(' | ')} |`)
}

export function verdict(isMet, target) {
  return `${target}: ${isMet ? 'met' : '**missed**'}`
}

export function times(ratio) {
  return `${Number(ratio.toPrecision(2))}×`
}

export function geometricMean(numbers) {
  return Math.exp(numbers.reduce((sum, number) => sum + Math.log(number), 0) / numbers.length)
}
