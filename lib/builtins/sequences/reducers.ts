// The reducer protocol, `reduce\step` and `reduce\done`, and the builtin reducers that end a pipeline.

import { GabError } from '../../base/errors.js'
import { allocate, SIZE } from '../../base/meter.js'
import { callWith } from '../../runtime/calls.js'
import { after } from '../../runtime/continuation.js'
import { append, firstOf, many, selectorOf, valuesOf, type Answer, type Result } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import { markUnflattened } from '../../text/ropes.js'
import { Box } from '../../values/box.js'
import { registerFactory, type FactoryCall } from '../../values/factories.js'
import { Block } from '../../values/handles.js'
import { ERR, intern, NIL, type Message } from '../../values/message.js'
import { check, parameter } from '../../values/parameters.js'
import { listOf, type GabRecord } from '../../values/record/record.js'
import { brief } from '../../values/show.js'
import { BoxType, types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE, variadic } from '../define.js'
import { lookUp } from '../messages.js'
import { foldWith, walk } from './walk.js'

export const STEP = intern('reduce\\step')
export const DONE = intern('reduce\\done')
export const WRAP = intern('transduce\\wrap')
export const GO_ON = intern('next')
export const STOP = intern('stop')

export const CONS = intern('cons')
export const PLUS = intern('+')
export const PUT = intern('put')
export const PIPE = intern('<!')

export const aReducer = parameter(
  'a block, or a value that answers reduce\\step:',
  (value) => lookUp(STEP, value) !== undefined,
)
export const aTransducer = parameter('a transducer', (value) => lookUp(WRAP, value) !== undefined)

/** A builtin reducer. Like any reducer it never changes: a step answers the one to use next. */
export interface Reducer {
  /** Whether it would stop at the next step whatever that is, so that none should be pulled. */
  readonly isSpent: boolean
  readonly factoryCall: FactoryCall
  step(accumulator: Value, values: readonly Value[]): Result
  done(accumulator: Value): Result
}

const reducerType = new BoxType<Reducer>('gab\\reducer')

export const reducerBuiltins = [
  ...define(reducerType, PURE, {
    /** One step of a reducer. The status is `next:` or `stop:`. */
    'reduce\\step(total values*) => status reducer total': variadic((self, args) =>
      self.step(args[0] ?? NIL, args.slice(1)),
    ),
    /** A reducer's result. */
    'reduce\\done(total?) => total': (self, accumulator = NIL) => self.done(accumulator),
  }),
  ...define(types.block, PURE, {
    /** @unlisted Calls the block. */
    'reduce\\step(total values*) => next: self value': variadic((self, args) =>
      after(callWith(self, args), (answer) => many([GO_ON, self, firstOf(answer)])),
    ),
    /** @unlisted The total as it is. */
    'reduce\\done(total?) => total': (_self, accumulator = NIL) => accumulator,
  }),
]

export function boxed(reducer: Reducer): Value {
  allocate(SIZE.block)
  return new Box(reducerType, reducer)
}

export function isSpent(reducer: Value): boolean {
  return reducerType.read(reducer)?.isSpent ?? false
}

/** Reads what `reduce\step` answered. */
export function readStep([status = NIL, reducer = NIL, accumulator = NIL]: readonly Value[]): [
  stops: boolean,
  reducer: Value,
  accumulator: Value,
] {
  if (status === GO_ON || status === STOP) return [status === STOP, reducer, accumulator]
  throw new GabError(
    'type-mismatch',
    `reduce\\step: must answer (next: reducer acc) or (stop: reducer acc), but answered ${brief(status)}`,
  )
}

export function reduce(sequence: Value, start: Value, first: Value): Result {
  let reducer = check(aReducer, first, 'its reducer')
  if (first instanceof Block && selectorOf(STEP).builtinForBlocks) {
    return foldWith(sequence, first, start, (total) =>
      selectorOf(DONE).builtinForBlocks ? total : ask(first, DONE, [total]),
    )
  }

  let accumulator = start
  const finish = (): Result => ask(reducer, DONE, [accumulator])
  const use = (answer: Answer): boolean => {
    let stops
    ;[stops, reducer, accumulator] = readStep(valuesOf(answer))
    return stops
  }
  return isSpent(reducer)
    ? finish()
    : walk(sequence, {
        visit: (step) => ask(reducer, STEP, append([accumulator], step.values)),
        use,
        finish,
        gathered: () => [accumulator, reducer],
      })
}

/** `transducer` is `nil:` for none. */
export function transduce(sequence: Value, start: Value, reducer: Value, transducer: Value): Result {
  if (transducer === NIL) return reduce(sequence, start, reducer)
  const wrapped = ask(check(aTransducer, transducer, 'its last argument'), WRAP, [
    check(aReducer, reducer, 'its reducer'),
  ])
  return after(wrapped, (answer) => reduce(sequence, start, firstOf(answer)))
}

/** The reducer that sends `message` to the accumulator: what `collect`, `join`, `zip` and `pipe` fold with. */
export const sending = registerFactory((message: Message): Value => {
  const self: Value = boxed({
    factoryCall: [sending, message],
    isSpent: false,
    step: (accumulator, values) => foldStep(self, message, accumulator, values),
    done: (accumulator) => accumulator,
  })
  return self
})

/**
 * As `sending(PLUS)`, but a string pays only for what each step adds to it, where `+` pays for its whole result. A
 * script that could keep the strings on the way would get them too cheaply, so only builtin transducers are given this.
 */
export const joining = registerFactory((start: string): Value => {
  const { definitions } = currentInterpreter()
  const [plus, step] = [definitions.selector(PLUS), definitions.selector(STEP)]
  allocate(start.length)
  const self: Value = boxed({
    factoryCall: [joining, ''],
    isSpent: false,
    step: (text, values) => {
      const [piece] = values
      const isPlain =
        typeof text === 'string' && typeof piece === 'string' && plus.isBuiltinFor(text) && step.isBuiltinFor(self)
      if (!isPlain) return foldStep(self, PLUS, text, values)
      allocate(2 * SIZE.item + piece.length)
      return many([GO_ON, self, text + piece])
    },
    done: (text) => (typeof text === 'string' ? markUnflattened(text) : text),
  })
  return self
})

function foldStep(
  reducer: Value,
  message: Message,
  accumulator: Value,
  [first = NIL, second = NIL]: readonly Value[],
): Result {
  return after(ask(accumulator, message, message === PUT ? [second, first] : [first]), (answer) => {
    const values = valuesOf(answer)
    return message === PIPE && values[0] === ERR
      ? many([STOP, failed(listOf(values)), accumulator])
      : many([GO_ON, reducer, firstOf(answer)])
  })
}

/** A sink has failed, and the pipe answers as it did. */
const failed = registerFactory((error: GabRecord): Value => {
  const self: Value = boxed({
    factoryCall: [failed, error],
    isSpent: true,
    step: (accumulator) => many([STOP, self, accumulator]),
    done: () => many(error.valueList()),
  })
  return self
})
