// Suspension: the one mechanism behind channels, promises, turns and deep recursion.
//
// A fiber that has to stop answers SUSPEND from the call that it is in. Each JavaScript caller that sees SUSPEND saves
// what it has left to do, as a Continuation, and answers SUSPEND in turn, until the JS stack is empty. Later the fiber
// resumes the continuations one at a time, innermost first, and gives each the answer of the one before.
// docs/architecture.md follows an example.
//
// Builtins never make a Continuation by hand. They use `after` for one call that may suspend, and `resumable` for
// several.

import type { Work } from '../base/work.js'
import type { Value } from '../values/value.js'
import { machine, NOTHING, SUSPEND, valuesOf, type Answer, type Result, type Settled } from './machine.js'

export abstract class Continuation {
  next: Continuation | undefined = undefined

  /** Roughly the bytes this keeps alive. It bounds recursion whose frames are few but heavy. */
  abstract get size(): number

  /** Goes on, given what the awaited expression answered. */
  abstract resume(answer: Answer): Result

  /** Called in place of `resume` when the fiber panics or is dropped. */
  abandon(): void {}
}

/** Adds `continuation` to those that have been saved so far, outside them. The caller must answer what this answers. */
export function suspend(continuation: Continuation): typeof SUSPEND {
  if (machine.outermost === undefined) machine.innermost = continuation
  else machine.outermost.next = continuation
  machine.outermost = continuation
  return SUSPEND
}

/** Goes on with `next` once `result` is there, be that now or after a wait. */
export function after(result: Settled, next: (answer: Answer) => Result): Result {
  return result === SUSPEND ? suspend(new AfterCall(next)) : next(result)
}

class AfterCall extends Continuation {
  constructor(private readonly proceed: (answer: Answer) => Result) {
    super()
  }

  get size(): number {
    return 900
  }

  resume(answer: Answer): Result {
    return this.proceed(answer)
  }
}

/**
 * A builtin with several calls that may suspend, written as a generator. It yields each call's result, and is given the
 * values that the call answered: `const [status, value] = yield ask(…)`. To yield nothing pauses the run for the event
 * loop.
 */
export type Steps<Out = Result> = Generator<Settled | undefined, Out, readonly Value[]>

/** Runs `steps` to their end. Their `finally` clauses run even if the fiber is dropped. */
export function resumable(steps: Steps, answers: readonly Value[] = NOTHING): Result {
  for (;;) {
    const { done, value } = steps.next(answers)
    if (done) return value
    if (value === undefined) machine.isPausing = true
    if (value === undefined || value === SUSPEND) return suspend(new GeneratorContinuation(steps))
    answers = valuesOf(value)
  }
}

/** Goes on with `next` once `work` is done. */
export function afterWork<Out>(work: Work<Out>, next: (out: Out) => Result): Result {
  const { done, value } = work.next()
  return done ? next(value) : resumable(finishing(work, next))
}

function* finishing<Out>(work: Work<Out>, next: (out: Out) => Result): Steps {
  yield
  return next(yield* work)
}

class GeneratorContinuation extends Continuation {
  constructor(private readonly steps: Steps) {
    super()
  }

  get size(): number {
    return 1200
  }

  resume(answer: Answer): Result {
    return resumable(this.steps, valuesOf(answer))
  }

  override abandon(): void {
    this.steps.return(SUSPEND)
  }
}
