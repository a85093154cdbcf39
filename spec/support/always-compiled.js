// Stands in for gab-lang in the `compiled` test projects: every interpreter has the optional compiler, which compiles each block at once.

import { Gab as PlainGab } from '../../lib/index.js'
import { jit, jitTuning } from '../../lib/jit/extension.js'
import { tuning } from '../../lib/scheduler/stack-room.js'

export * from '../../lib/index.js'

jitTuning.calls = 0
if (globalThis.SUSPENDS_AT_EVERY_CALL) tuning.maxStack = 0

function failOnFault(text) {
  if (text.startsWith('gab-lang/jit')) throw new Error(text)
  process.stderr.write(text)
}

export class Gab extends PlainGab {
  constructor(options) {
    // The compiler reports a fault of its own there, and goes on with the closures. A test must not pass for that.
    super({ stderr: failOnFault, ...options })
    jit()(this)
  }
}
