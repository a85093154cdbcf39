// What blocks answer.

import { allocate, SIZE } from '../base/meter.js'
import { Native, type VariadicFunction } from '../runtime/blocks.js'
import { callWith, tailCall } from '../runtime/calls.js'
import { after } from '../runtime/continuation.js'
import { valuesOf } from '../runtime/machine.js'
import { currentInterpreter } from '../scheduler/thread.js'
import { registerFactory } from '../values/factories.js'
import type { Block } from '../values/handles.js'
import { takes } from '../values/parameters.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'
import { define, PURE, variadic } from './define.js'

export const blockBuiltins = define(types.block, PURE, {
  /** Calls a block: `f.(1 2)`. */
  '(values*) => values*': variadic((self, args) => tailCall(self, args)),
  /** A block that calls `next` with what this block answers. */
  '|>(next) => block': takes([types.block], (self, next) => piped(self, next)),
})

const piped = blockFactory(
  (first: Block, next: Block) => (_self, args) =>
    after(callWith(first, args), (answer) => tailCall(next, valuesOf(answer))),
)

/**
 * Makes a factory for a block that a builtin answers. `bodyFor` gets the factory's arguments, and the body that it
 * answers must be pure.
 */
export function blockFactory<Parts extends Value[]>(
  bodyFor: (...parts: Parts) => VariadicFunction,
): (...parts: Parts) => Native {
  const make = registerFactory((...parts: Parts): Native => {
    allocate(3 * SIZE.block)
    return new Native(
      { variadic: bodyFor(...parts) },
      { realm: currentInterpreter(), isPure: true, factoryCall: [make, ...parts] },
    )
  })
  return make
}
