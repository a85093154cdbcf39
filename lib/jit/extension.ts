// Counts each block's calls, and has the hot ones compiled.

import { asGabError, misuse, textOf } from '../base/errors.js'
import { describePlace, locate } from '../base/source.js'
import type { Expression } from '../compiler/expression.js'
import { interpreterOf, type Extension } from '../host/gab.js'
import type { BlockPrototype } from '../runtime/blocks.js'
import type { Result } from '../runtime/machine.js'
import { askHost, type Interpreter } from '../scheduler/interpreter.js'
import { BlockEmitter } from './block-emitter.js'
import { TooLarge } from './function-writer.js'
import { js } from './source.js'

/**
 * How many calls make a block hot. They take longer than compiling it does, so a run has paid for that in steps before
 * it happens, and no step is added. The tests set 0, to compile every block at once.
 */
export const jitTuning = { calls: 1000 }

/**
 * An extension that compiles hot blocks to JavaScript. Nothing but the clock can tell the difference. Where generating
 * code is forbidden, as under a Content-Security-Policy, it does nothing.
 */
export function jit(): Extension
export function jit(mistake?: unknown): Extension {
  if (mistake !== undefined) throw misuse('jit takes nothing, and answers the extension: extensions: [jit()]')
  return (gab) => {
    const interpreter = interpreterOf(gab)
    const compiler = new HotBlockCompiler(interpreter)
    interpreter.onPrototype = (proto, body): void => compiler.watch(proto, body as Expression)
  }
}

/** Each interpreter has its own, so what goes wrong for one does not slow down another. */
class HotBlockCompiler {
  /** Set once the platform has refused to generate code, since a browser reports each attempt. */
  private isForbidden = false

  constructor(private readonly interpreter: Interpreter) {}

  watch(proto: BlockPrototype, body: Expression): void {
    const closures = proto.body
    let callsLeft = jitTuning.calls
    proto.body = (frame): Result => {
      if (callsLeft-- > 0) return closures(frame)
      // Whatever comes of it, a block is tried only once.
      proto.body = closures
      if (!this.isForbidden) this.compile(proto, body)
      return proto.body(frame)
    }
  }

  private compile(proto: BlockPrototype, body: Expression): void {
    try {
      Object.assign(proto, new BlockEmitter(proto, body).build())
    } catch (thrown) {
      // A block that is too large, or one that got hot with the JS stack nearly full, stays with its closures.
      if (thrown instanceof TooLarge || asGabError(thrown).code === 'limit') return
      this.isForbidden = thrown instanceof EvalError || !canGenerateCode()
      if (this.isForbidden) return
      const place = describePlace(locate(proto.span))
      const text = `gab-lang/jit failed to compile the block at ${place}, which runs uncompiled: ${textOf(thrown)}\n`
      askHost(() => this.interpreter.options.stderr(text))
    }
  }
}

function canGenerateCode(): boolean {
  try {
    return js`return true`.run({}, []) === true
  } catch {
    return false
  }
}
