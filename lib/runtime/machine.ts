// The calling convention, and the registers that go with it.
//
// Every compiled expression and every builtin answers a Result. Usually that is simply its one value. For anything else
// it is a "sentinel": one of three symbols, whose details wait in a field of `machine`. So the common case allocates
// nothing. A caller reads those fields before it runs anything else, which is why one set of them serves every fiber.

import type { TracedSend } from '../base/errors.js'
import { allocate, checkCount, SIZE, spend } from '../base/meter.js'
import { DOUBLES, type Arithmetic } from '../values/arithmetic.js'
import { NIL, NONE, OK, type Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import type { Frame, Native } from './blocks.js'
import type { CallSite } from './call-site.js'
import type { Continuation } from './continuation.js'
import type { Definitions } from './definitions.js'
import type { Selector } from './selector.js'

/** No value or several: they are in `machine.values`. */
export const MANY = Symbol('many')
/** A tail call: the caller is to run `machine.tailFrame`. */
export const TAIL = Symbol('tail')
/** The fiber is leaving the JS stack: the caller is to save what it has left to do, and pass this on. */
export const SUSPEND = Symbol('suspend')

/** What a finished expression answers. */
export type Answer = Value | typeof MANY
/** What a call answers, unless it is in tail position. */
export type Settled = Answer | typeof SUSPEND
export type Result = Settled | typeof TAIL

export type EffectHandler = (native: Native, self: Value, args: readonly Value[]) => Result

/** The empty tuple. */
export const NOTHING: readonly Value[] = []

export const machine = {
  values: NOTHING,
  tailFrame: undefined as Frame | undefined,
  /** A very long chain of sends runs in stages (compiler/visitor.ts). This is what the stage before answered. */
  carry: NIL as Answer,
  /** Roughly how many more JS frames fit. A call that finds none left suspends, which empties the JS stack. */
  stack: 0,
  /** The part of `stack` that was granted after measuring (scheduler/stack-room.ts). No host function runs in it. */
  extraStack: 0,
  /** The definitions of the interpreter whose fiber is running. */
  definitions: undefined as Definitions | undefined,
  /** The send that called the running native, for `gab.place`. It is kept only for a native that is not pure. */
  site: undefined as CallSite | undefined,
  /** If this is set, it is called in place of each native that is not pure. Threads log effects by it, and durable runs refuse some. */
  onEffect: undefined as EffectHandler | undefined,
  /** Set while a builtin that is halfway suspends for the event loop. Its turn is not over. */
  isPausing: false,
  /** The two ends of the list of continuations that callers have saved so far, while SUSPEND passes through them. */
  innermost: undefined as Continuation | undefined,
  outermost: undefined as Continuation | undefined,
  /** The sends that a thrown error has passed so far. They become its trace. */
  unwound: [] as TracedSend[],
}

/** For builtins: what `message` means in the running interpreter. */
export function selectorOf(message: Message): Selector {
  return (machine.definitions as Definitions).selector(message)
}

/** For builtins: that of the running interpreter. */
export function arithmetic(): Arithmetic {
  return machine.definitions?.arithmetic ?? DOUBLES
}

/**
 * Does `work` as if that interpreter were running. The checker needs it, to ask builtins which arguments they take. So
 * does converting the host's data, since what a bigint or an instance becomes depends on the interpreter.
 */
export function withDefinitions<Out>(definitions: Definitions, work: () => Out): Out {
  const outer = machine.definitions
  machine.definitions = definitions
  try {
    return work()
  } finally {
    machine.definitions = outer
  }
}

/** Answers a tuple. Nobody may change `values` afterwards. */
export function many(values: readonly Value[]): Answer {
  if (values.length === 1) return values[0]
  machine.values = values
  return MANY
}

export function valuesOf(answer: Answer): readonly Value[] {
  return typeof answer === 'symbol' ? machine.values : [answer]
}

export function firstOf(answer: Answer): Value {
  return typeof answer === 'symbol' ? (machine.values[0] ?? NIL) : answer
}

/** Tuples up to this length are too short-lived to count against the limits. */
export const SHORT_TUPLE = 8

export function payForCopy(values: readonly Value[]): void {
  if (values.length <= SHORT_TUPLE) return
  allocate(SIZE.slot * values.length)
  spend(values.length >> 2)
}

/** Adds `values` to a tuple that is being built. */
export function append(tuple: Value[], values: readonly Value[]): Value[] {
  checkCount(tuple.length + values.length)
  payForCopy(values)
  for (let index = 0; index < values.length; index++) tuple.push(values[index])
  return tuple
}

/** Sends with up to three arguments pass them one by one; this makes a tuple of them. */
export function pack(a?: Value, b?: Value, c?: Value): Value[] {
  if (a === undefined) return []
  if (b === undefined) return [a]
  return c === undefined ? [a, b] : [a, b, c]
}

/** `(ok: value)`, or `none:` if there is no value. */
export function found(value: Value | undefined): Answer {
  return value === undefined ? NONE : many([OK, value])
}

/**
 * With the `typeof` test first, the engine compares two symbols by address, and does not use its general comparison.
 */
export function isSuspend(result: Result): result is typeof SUSPEND {
  return typeof result === 'symbol' && result === SUSPEND
}
