import { Gab } from 'gab-lang'
import { threads } from 'gab-lang/node'

const made = []
afterEach(() => made.splice(0).forEach((gab) => gab.close()))

/** An interpreter with one worker, which is closed after the test. With `isForced`, every fiber goes there at once. */
export function threaded({ isForced = false, extensions = [], count = 2, ...options } = {}) {
  const forcing = isForced && { [Symbol.for('gab-lang: move every fiber')]: true }
  const gab = new Gab({ ...options, extensions: [...extensions, threads({ count, ...forcing })] })
  const running = () => [...gab.interpreter.asyncRuns].flatMap((run) => [...run.fibers()]).find((f) => f.isRunning)
  gab.addGlobals({ is_away: () => running().migration?.constructor.name === 'RemoteFiber' })
  made.push(gab)
  return gab
}
