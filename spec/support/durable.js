import { Gab } from 'gab-lang'
import { durable, memoryStore } from 'gab-lang/durable'

export const HOUR = 3_600_000
export const DAY = 24 * HOUR
export const NEW_YEAR = Date.UTC(2027, 0, 1)

/**
 * A store, a clock that stands still until it is set, and steps whose calls are logged. Each use of `runs` makes a new
 * `durable`, as a new process would.
 */
export function world({ steps = {}, store = memoryStore(), ...options } = {}) {
  const here = { store, steps, options, time: NEW_YEAR, calls: [], keys: [], printed: '' }
  const open = () => {
    const logged = Object.entries(here.steps).map(([name, step]) => [
      name,
      (...args) => {
        here.calls.push([name, ...args])
        here.keys.push(runs.stepKey)
        return step.apply(runs, args)
      },
    ])
    const stdout = (text) => (here.printed += text)
    const create = () => new Gab({ stdout, ...here.options })
    const runs = durable({ store: here.store, steps: Object.fromEntries(logged), now: () => here.time, create })
    return runs
  }
  here.entries = async (id) => (await store.read(id, 0)).map((line) => JSON.parse(line))
  return Object.defineProperty(here, 'runs', { get: open })
}

/** `store`, but it fails as a crash would when a journal's length is one for which `isEnd` holds. */
export function crashing(store, isEnd) {
  return {
    ...store,
    async append(id, position, lines) {
      const last = lines.findIndex((_, index) => isEnd(position + index + 1))
      if (last < 0) return store.append(id, position, lines)
      await store.append(id, position, lines.slice(0, last + 1))
      throw new Error('crash')
    },
  }
}
