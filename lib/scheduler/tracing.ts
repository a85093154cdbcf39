// Giving an error its place and its trace, as it leaves a fiber.

import { asGabError, type GabError, type TracedSend } from '../base/errors.js'
import { machine } from '../runtime/machine.js'
import type { Fiber } from './fiber.js'

/** Gives `error` the sends under way in `fiber` as its trace. If there are none, it names the message `subject`. */
export function place(error: GabError, fiber: Fiber, subject = '', unwound: TracedSend[] = []): GabError {
  const sends = fiber.stack.traceInto(unwound)
  error.blame(sends[0]?.name ?? subject)
  error.addTrace(sends)
  return error
}

/** The same for what the running fiber has just thrown, which has also passed sends on the JS stack. */
export function placeThrown(thrown: unknown, fiber: Fiber, subject?: string): GabError {
  const { unwound } = machine
  machine.unwound = []
  machine.isPausing = false
  machine.innermost = machine.outermost = undefined
  return place(asGabError(thrown), fiber, subject, unwound)
}
