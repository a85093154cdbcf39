// A durable run that is stopped and resumed does what one does that was never stopped.

import fc from 'fast-check'
import { show } from 'gab-lang'
import { memoryStore } from 'gab-lang/durable'
import { jit } from 'gab-lang/jit'
import { crashing, HOUR, world } from '../support/durable.js'
import { tuned } from '../support/ways.js'
import { runs } from './arbitraries.js'

const small = fc.integer({ min: 1, max: 3 })
const { expression } = fc.letrec((tie) => {
  const of = (write, ...parts) => fc.tuple(...parts).map((each) => write(...each))
  const inner = tie('expression')
  return {
    expression: fc.oneof(
      { maxDepth: 2, depthSize: 'large' },
      fc.oneof(
        of((n) => `work.(${n})`, small),
        of((n) => `[flaky.try(${n})]`, small),
        of((n) => `[flaky.retry(3, ${(n - 1) * HOUR})]`, small),
        of((n) => `Events.wait('e${n}')`, small),
        of((n) => `Fibers.sleep(${(n - 1) * HOUR})`, small),
        of((n) => `[Channels.select(shared, Channels.after(${n * HOUR}))].slice(2, 3)`, small),
        // This takes longer than a turn.
        fc.constant('(1 -> 10000).sum'),
        fc.constantFrom('Numbers.float\\between', "'line'.println", 'do Fibers.make(() => shared <! 1); 0 end'),
      ),
      of((a) => `work.(${a})`, inner),
      of((a, b) => `[${a}, ${b}]`, inner, inner),
      of((a, b) => `beside.(() => ${a}, () => ${b}, f => f.await)`, inner, inner),
      of((a, b) => `beside.(() => work.(${a}), () => ${b}, f => f.cancel)`, inner, inner),
      of((a, n) => `[(() => ${a}).timeout(${(n - 1) * HOUR})]`, inner, small),
      of((a, n) => `(1 -> 3).map_concurrent(${n}, n => [n, ${a}])`, inner, small),
      of((a, b) => `race.(() => ${a}, () => ${b})`, inner, inner),
    ),
  }
})
const PRELUDE = `
  shared = Channels.make
  beside = (a b finish) => do f = Fibers.make(a); [b.(), finish.(f)] end
  race = (a b) => do ch = Channels.make; [a b].each(f => Fibers.make(() => ch <! f.())); [ch.>!, ch.>!] end`
const program = fc
  .tuple(expression, expression)
  .map(([a, b]) => `${PRELUDE}\nbeside.(() => ${a}, () => ${b}, f => f.await)`)

const numberOf = (key) => Number(key.split('-').at(-1))
const steps = {
  work() {
    return numberOf(this.stepKey)
  },
  async flaky() {
    const number = numberOf(this.stepKey)
    if (number % 3 !== 0) throw new Error(`call ${number} failed`)
    return number
  },
}

/** Plays the outside world, whose answers depend only on the journal. It crashes at each length for which `isEnd` holds. */
async function playedOut(source, extensions, isEnd) {
  const store = memoryStore()
  let drawn
  const here = world({ steps, extensions, store: crashing(store, isEnd), random: () => (++drawn * 0.618) % 1 })
  for (;;) {
    const entries = await here.entries('a')
    const state = await here.runs.state('a')
    const calls = [...new Map(here.keys.map((key, index) => [numberOf(key), here.calls[index]]))]
    if (state?.status === 'done' || state?.status === 'failed') {
      const history = entries.filter(({ type }) => type === 'call' || type === 'answer')
      const outcome = { value: state.values?.map(show), error: state.error?.message, calls }
      return {
        outcome: { ...outcome, history: history.map(({ type, call }) => [type, call]) },
        entries,
        printed: here.printed,
      }
    }
    drawn = entries.flatMap(({ numbers = [] }) => numbers).length
    const [sent, taken] = [entries.filter(({ type }) => type === 'sent'), entries.filter(({ line }) => line)]
    // It lets time pass before every other event, so that some come too late.
    const isTimeToSend =
      state?.events?.length > 0 &&
      sent.length === taken.length &&
      (!state.until || (sent.length % 2 === 0 && state.until > here.time))
    if (!isTimeToSend && state?.until && sent.length === taken.length) here.time = state.until.getTime()
    const before = here.keys.length
    const going = isTimeToSend ? here.runs.send('a', state.events[0], sent.length) : here.runs.start('a', source)
    await going.catch((error) => expect(error.message).toBe('crash'))
    const finished = new Set(entries.filter(({ type }) => type === 'answer').map(({ call }) => call))
    expect(here.keys.slice(before).filter((key) => finished.has(numberOf(key)))).toEqual([])
  }
}

test.each([
  ['with closures', []],
  ['with the compiler', [jit()]],
])('a run that is stopped at any entry, or at all, gives the same value and calls, %s', (_way, extensions) =>
  fc.assert(
    fc.asyncProperty(program, async (source) => {
      const whole = await playedOut(source, [], () => false)
      expect(whole.outcome.error).toBeUndefined()
      fc.pre(whole.entries.length <= 50)
      const stops = [() => true, ...whole.entries.map((_, index) => (length) => length === index + 1)]
      for (const isEnd of stops) {
        const stopped = await tuned({ calls: 0 }, () => playedOut(source, extensions, isEnd))
        expect(stopped.outcome).toEqual(whole.outcome)
        expect(stopped.printed.length).toBeLessThanOrEqual(whole.printed.length)
      }
    }),
    runs(10),
  ),
)
