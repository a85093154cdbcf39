// Stands in for gab-lang in the `compiled` test projects: every interpreter has the optional compiler, which compiles each block at once.

import { Gab as PlainGab } from '../../lib/index.js'
import { jit, jitTuning } from '../../lib/jit/extension.js'
import { tuning } from '../../lib/scheduler/thread.js'

export * from '../../lib/index.js'

jitTuning.calls = 0
if (globalThis.SUSPENDS_AT_EVERY_CALL) tuning.maxStack = 0

export class Gab extends PlainGab {
  constructor(options) {
    super(options)
    jit()(this)
  }
}
