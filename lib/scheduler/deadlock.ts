// The errors for a run that cannot go on.

import { GabError } from '../base/errors.js'
import { describePlace, locate } from '../base/source.js'
import type { Fiber } from './fiber.js'
import type { Run } from './run.js'

const FIBERS_LISTED = 8

export function deadlock(run: Run): GabError {
  const [main, ...others] = run.fibers()
  const waits = others.slice(0, FIBERS_LISTED).map((fiber) => `; another waits ${describeWait(fiber)}`)
  const more = others.length > FIBERS_LISTED ? `; and ${others.length - FIBERS_LISTED} more` : ''
  return new GabError(
    'deadlock',
    `nothing can wake the main fiber, which waits ${describeWait(main)}${waits.join('')}${more}`,
  )
}

/** The text goes on from the name of the send, as that of a mismatch does. */
export function needsAsync(): GabError {
  const text =
    'has to wait for the event loop, which a sync run cannot do; use evalAsync, runAsync, callAsync or sendAsync'
  return new GabError('needs-async', text).withoutSubject()
}

function describeWait(fiber: Fiber): string {
  const [send] = fiber.stack.traceInto([], 1)
  return send === undefined ? 'in a send from the host' : `in ${send.name}: at ${describePlace(locate(send.span))}`
}
