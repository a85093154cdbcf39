// Giving an error its place and its trace, as it leaves a fiber.

import type { GabError, TracedSend } from '../base/errors.js'
import { machine } from '../runtime/machine.js'
import type { Fiber } from './fiber.js'

/** Gives `error` the sends under way in `fiber` as its trace. If there are none, it names the message `subject`. */
export function place(
  error: GabError,
  fiber: Fiber,
  subject = '',
  unwound: TracedSend[] = [],
  most?: number,
): GabError {
  const sends = fiber.stack.traceInto(unwound, most)
  error.blame(sends[0]?.name ?? subject)
  error.addTrace(sends)
  return error
}

/**
 * The same for what the running fiber has just thrown, which has also passed sends on the JS stack. It looks for no
 * more once it has `most`.
 */
export function placeThrown(error: GabError, fiber: Fiber, subject?: string, most?: number): GabError {
  const { unwound } = machine
  machine.unwound = []
  machine.isPausing = false
  machine.innermost = machine.outermost = undefined
  return place(error, fiber, subject, unwound, most)
}
