// Waiting for the event loop. Only the calling fiber waits; in a sync run these fail with `needs-async`.

import { hostError } from '../base/errors.js'
import type { Result, Settled } from '../runtime/machine.js'
import { after, type Steps } from '../runtime/continuation.js'
import { NIL } from '../values/message.js'
import { currentRun } from './thread.js'

export function isPromiseLike(thing: unknown): thing is PromiseLike<unknown> {
  return typeof thing === 'object' && typeof (thing as Partial<PromiseLike<unknown>> | null)?.then === 'function'
}

/** Goes on with `next`, in the fiber, once `promise` is fulfilled. A rejection makes the fiber panic. */
export function waitFor<Fulfilled>(promise: PromiseLike<Fulfilled>, next: (value: Fulfilled) => Result): Result {
  let proceed: () => Result
  let wake: (() => void) | undefined
  // The handlers go on first, so that a promise nobody waits for any more cannot crash the process.
  Promise.resolve(promise).then(
    (value) => {
      proceed = (): Result => next(value)
      wake?.()
    },
    (reason: unknown) => {
      proceed = (): never => {
        throw hostError(reason)
      }
      wake?.()
    },
  )
  const run = currentRun()
  run.interpreter.replayer?.onPromise()
  const waiting = run.waitOutside((wakeFiber) => {
    wake = wakeFiber
    return () => (wake = undefined)
  })
  return after(waiting, () => proceed())
}

/** `waitFor` in a generator: `const value = yield* awaited(promise)`. */
export function* awaited<Fulfilled>(promise: PromiseLike<Fulfilled>): Steps<Fulfilled> {
  let fulfilled: Fulfilled | undefined
  yield waitFor(promise, (value) => {
    fulfilled = value
    return NIL
  }) as Settled
  return fulfilled as Fulfilled
}

export function sleep(ms: number): Settled {
  const run = currentRun()
  const { clock } = run.interpreter
  return run.waitOutside((wake) => clock.at(clock.now() + ms, wake))
}
