// Suspension: the one mechanism behind channels, promises, turns and deep recursion.
//
// A fiber that has to stop answers SUSPEND from the call that it is in. Each JavaScript caller that sees SUSPEND saves
// what it has left to do, as a Continuation, and answers SUSPEND in turn, until the JS stack is empty. Later the fiber
// resumes the continuations one at a time, innermost first, and gives each the answer of the one before.
// docs/architecture.md follows an example.
//
// Builtins never make a Continuation by hand. They use `after` for one call that may suspend, and `resumable` for
// several.
//
// The memory limit cannot look into their functions. It knows of a waiting builtin's receiver and arguments. Whatever
// else that has made or gathered, it must name: as the last argument of `after`, or in a generator with `hold`.

import { meter } from '../base/meter.js'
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

  /** Adds the values that it keeps alive, or the objects that have them, for the memory limit to count. */
  listHeld(_held: unknown[]): void {}
}

/** Adds `continuation` to those that have been saved so far, outside them. The caller must answer what this answers. */
export function suspend(continuation: Continuation): typeof SUSPEND {
  if (machine.outermost === undefined) machine.innermost = continuation
  else machine.outermost.next = continuation
  machine.outermost = continuation
  return SUSPEND
}

/** Goes on with `next` once `result` is there, be that now or after a wait. */
export function after(result: Settled, next: (answer: Answer) => Result, held?: unknown): Result {
  return result === SUSPEND ? suspend(new AfterCall(next, held)) : next(result)
}

class AfterCall extends Continuation {
  constructor(
    private readonly proceed: (answer: Answer) => Result,
    private readonly held: unknown,
  ) {
    super()
  }

  override listHeld(held: unknown[]): void {
    held.push(this.held)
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
export type Steps<Out = Result> = Generator<Settled | Hold | undefined, Out, readonly Value[]>

class Hold {
  constructor(readonly thing: unknown) {}
}

/** Has the memory limit count `thing` until the builtin is done: `const values = yield* hold<Value[]>([])`. */
export function* hold<Thing>(thing: Thing): Steps<Thing> {
  if (meter.memory) yield new Hold(thing)
  return thing
}

/** Runs `steps` to their end. Their `finally` clauses run even if the fiber is dropped. */
export function resumable(steps: Steps, answers: readonly Value[] = NOTHING, held?: unknown[]): Result {
  for (;;) {
    const { done, value } = steps.next(answers)
    if (done) return value
    if (meter.memory && value instanceof Hold) {
      held = [...(held ?? []), value.thing]
      continue
    }
    if (value === undefined) machine.isPausing = true
    if (value === undefined || value === SUSPEND) return suspend(new GeneratorContinuation(steps, held))
    answers = valuesOf(value as Answer)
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
  constructor(
    private readonly steps: Steps,
    private readonly held: unknown[] | undefined,
  ) {
    super()
  }

  override listHeld(held: unknown[]): void {
    held.push(this.held)
  }

  get size(): number {
    return 1200
  }

  resume(answer: Answer): Result {
    return resumable(this.steps, valuesOf(answer), this.held)
  }

  override abandon(): void {
    this.steps.return(SUSPEND)
  }
}
