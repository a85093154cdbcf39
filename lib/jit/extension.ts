// Counts each block's calls, and has the hot ones compiled.

import { misuse } from '../base/errors.js'
import type { Expression } from '../compiler/expression.js'
import { interpreterOf, type Extension } from '../host/gab.js'
import type { BlockPrototype } from '../runtime/blocks.js'
import type { Result } from '../runtime/machine.js'
import { BlockEmitter } from './block.js'
import { TooLarge } from './writer.js'

/**
 * How many calls make a block hot. They take longer than compiling it does, so a run has paid for that in steps before
 * it happens, and no step is added. The tests set 0, to compile every block at once.
 */
export const jitTuning = { calls: 1000 }

let isForbidden = false

/**
 * An extension that compiles hot blocks to JavaScript. Nothing but the clock can tell the difference. Where generating
 * code is forbidden, as under a Content-Security-Policy, it does nothing.
 */
export function jit(): Extension
export function jit(mistake?: unknown): Extension {
  if (mistake !== undefined) throw misuse('jit takes nothing, and answers the extension: extensions: [jit()]')
  return (gab) => void (interpreterOf(gab).onPrototype = watch)
}

function watch(proto: BlockPrototype, body: object): void {
  const closures = proto.body
  let callsLeft = jitTuning.calls
  proto.body = (frame): Result => {
    if (callsLeft-- > 0) return closures(frame)
    // It is compiled once. Its checks look at the definitions as they are, so a redefinition never undoes it.
    proto.body = closures
    if (!isForbidden) compile(proto, body as Expression)
    return proto.body(frame)
  }
}

function compile(proto: BlockPrototype, body: Expression): void {
  try {
    Object.assign(proto, new BlockEmitter(proto, body).build())
  } catch (thrown) {
    // A block that is too large, or one that got hot with the JS stack nearly full, stays as it is.
    if (thrown instanceof TooLarge || thrown instanceof RangeError) return
    if (thrown instanceof SyntaxError || thrown instanceof ReferenceError) throw thrown
    isForbidden = true
  }
}
