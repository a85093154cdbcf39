// What blocks answer.

import { allocate, SIZE } from '../base/meter.js'
import { Native, type VariadicFunction } from '../runtime/blocks.js'
import { callWith, tailCall } from '../runtime/calls.js'
import { valuesOf } from '../runtime/machine.js'
import { after } from '../runtime/pending.js'
import { currentInterpreter } from '../scheduler/thread.js'
import { takes } from '../values/parameters.js'
import { types } from '../values/types.js'
import { define, variadic } from './define.js'

export const blockBuiltins = define(types.block, {
  /** Calls a block: `f.(1 2)`. */
  '(values*) => values*': variadic((self, args) => tailCall(self, args)),
  /** A block that calls `next` with what this block answers. */
  '|>(next) => block': takes([types.block], (self, next) =>
    makeBlock((_self, args) => after(callWith(self, args), (answer) => tailCall(next, valuesOf(answer)))),
  ),
})

/** A block that a builtin answers. */
export function makeBlock(body: VariadicFunction): Native {
  allocate(3 * SIZE.block)
  return Native.variadic(body, currentInterpreter())
}
