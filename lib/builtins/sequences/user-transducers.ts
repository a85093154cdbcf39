// Transducers that a program defines by one block: `(reducer acc values state) => (state status reducer acc)`.

import { GabError } from '../../base/errors.js'
import { allocate, SIZE } from '../../base/meter.js'
import { callWith, tailCall } from '../../runtime/calls.js'
import { after, resumable, type Steps } from '../../runtime/continuation.js'
import { append, firstOf, many, valuesOf, type Result, type Settled } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { Box } from '../../values/box.js'
import { registerFactory } from '../../values/factories.js'
import { Block } from '../../values/handles.js'
import { NIL } from '../../values/message.js'
import { check, optional, parameter, takes } from '../../values/parameters.js'
import { listOf, type GabRecord } from '../../values/record/record.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { blockFactory } from '../blocks.js'
import { define, IMPURE_FALLBACK, PURE_FALLBACK, variadic } from '../define.js'
import { specialize } from '../messages.js'
import { Transducers } from '../names.js'
import { boxed, DONE, GO_ON, isSpent, STEP, STOP } from './reducers.js'
import { transducerType, type Transducer } from './transducers.js'

const aStep = parameter<Block | Box<Transducer>>(
  'a block or a transducer',
  (value) => value instanceof Block || transducerType.test(value),
)

export const userTransducerBuiltins = [
  ...define(types.message, IMPURE_FALLBACK, {
    /** Gives `Transducers` this message. `maker` gets its arguments, and answers the block for each step. */
    'deftransducer(maker state?) => nil:': takes([types.block, optional(types.any, NIL)], (self, make, state) =>
      specialize([Transducers], [[self, definedBy(make, state)]]),
    ),
  }),

  ...define(aStep, PURE_FALLBACK, {
    /** Runs one step of a transducer, or calls a block. `values` is a list, and a `state` of `nil:` is the first. */
    'transduce\\step(reducer acc values:record state?) => state status reducer acc': variadic((self, args) => {
      if (self instanceof Block) return tailCall(self, args)
      const [reducer = NIL, accumulator = NIL, , state = NIL] = args
      const values = check(types.record, args[2], 3)
      const { step, wrap } = self.content
      if (step) return step(reducer, accumulator, values, state)
      return resumable(steppingChain(() => (state === NIL ? wrap(reducer) : state), reducer, accumulator, values))
    }),
  }),
]

/** The state of a chain is the reducer that it has wrapped. */
function* steppingChain(wrapped: () => Result, reducer: Value, accumulator: Value, values: GabRecord): Steps {
  const [chain] = yield wrapped() as Settled
  const [status, next, result] = yield ask(chain, STEP, append([accumulator], values.values()))
  return many([next, status, reducer, result])
}

const definedBy = blockFactory(
  (make: Block, state: Value) => (_self, args) =>
    after(callWith(make, args), (answer) =>
      transducerOf(check(types.block, firstOf(answer), 'what its maker answers'), state),
    ),
)

const transducerOf = registerFactory((block: Block, start: Value): Value => {
  allocate(SIZE.record)
  return new Box(transducerType, {
    wrap: (reducer) => stageOf(block, reducer, start),
    step: (reducer, accumulator, values, state) =>
      tailCall(block, [reducer, accumulator, values, state === NIL ? start : state]),
    isBuiltin: false,
    factoryCall: [transducerOf, block, start],
  })
})

const stageOf = registerFactory((block: Block, inner: Value, state: Value): Value =>
  boxed({
    factoryCall: [stageOf, block, inner, state],
    isSpent: isSpent(inner),
    step: (accumulator, values) =>
      after(callWith(block, [inner, accumulator, listOf(values), state]), (answer) => {
        const [nextState = NIL, status = NIL, reducer = NIL, result = NIL] = valuesOf(answer)
        if (status === GO_ON || status === STOP) return many([status, stageOf(block, reducer, nextState), result])
        throw new GabError(
          'type-mismatch',
          `a transducer's step must answer (state next: reducer acc) or (state stop: reducer acc), but its second value is ${brief(status)}`,
        )
      }),
    done: (accumulator) => ask(inner, DONE, [accumulator]),
  }),
)
