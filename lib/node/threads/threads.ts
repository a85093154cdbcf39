// The `threads()` extension, which moves CPU-bound fibers to worker threads so that a program can use every core.
//
// Two terms are used throughout this folder. "Home" is the host's own thread, where every fiber starts. An "effect" is
// a call of a builtin or host function that is not pure, such as a channel operation or I/O. Workers only compute. They
// ask home to perform each effect, so all mutable state stays on one thread.
//
// A move has three stages. The Dispatcher picks a fiber and a worker. The worker runs the fiber again from its start
// (WorkerFiber), using the recorded results of its effects (ReplayLog). Once the worker has caught up, the fiber at
// home stops computing and only performs effects for it (RemoteFiber).

import { availableParallelism } from 'node:os'
import { misuse } from '../../base/errors.js'
import { interpreterOf, type Extension } from '../../host/gab.js'
import { checkOptions } from '../../base/misuse.js'
import { Dispatcher } from './dispatcher.js'

/** An option for the tests: every fiber goes to a worker at once. */
const FORCED = Symbol.for('gab-lang: move every fiber')

/** What {@link threads} can be given. */
export interface ThreadsOptions {
  /** How many threads compute at once, the host's own among them. By default, as many as there are cores. */
  count?: number
}

/**
 * An extension that moves fibers which compute for long to worker threads, in async runs. Programs need no change, but
 * the order of fibers is no longer repeatable.
 */
export function threads(options: ThreadsOptions = {}): Extension {
  checkOptions(options, ['count'], 'threads')
  const { count = availableParallelism() } = options
  if (!Number.isInteger(count) || count < 1) throw misuse('count must be a whole number, 1 or more')
  return (gab) => {
    const interpreter = interpreterOf(gab)
    if (interpreter.migrator) throw misuse('an interpreter takes threads() only once')
    if (count === 1) return
    const dispatcher = new Dispatcher(interpreter, count - 1, FORCED in options)
    interpreter.migrator = dispatcher
    gab.onClose(() => dispatcher.close())
  }
}
