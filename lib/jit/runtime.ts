// What generated code can call. The templates use these by the names that they have here.

import { allocate, meter } from '../base/meter.js'
import { findsBuiltin, settled, type InlineBranch } from '../compiler/branches.js'
import { update } from '../compiler/sends.js'
import { Closure, openFrameWith } from '../runtime/blocks.js'
import { finishCall, finishNative, startLater } from '../runtime/calls.js'
import { isLookup } from '../runtime/intrinsics.js'
import { firstOf, found, machine, MANY, NOTHING, SHORT_TUPLE, SUSPEND, type Result } from '../runtime/machine.js'
import type { Selector } from '../runtime/selector.js'
import { send } from '../runtime/send.js'
import { Block } from '../values/handles.js'
import { FALSE, isTruthy, NIL, NONE, OK, TRUE, type Message } from '../values/message.js'
import { remainder } from '../values/numbers.js'
import type { Layout } from '../values/record/layout.js'
import { GabRecord, keyedRow } from '../values/record/record.js'
import type { Value } from '../values/value.js'

/** What a branch does with the result on its left: runs its block, passes the result on, or leaves that to the closures. */
const [TAKE, PASS, UNSURE] = [1, 2, 3]

function decide(branch: InlineBranch, result: Result): number {
  if (branch.takesAsTruthy(result)) return branch.isThen ? TAKE : PASS
  const subject = subjectOf(result)
  if (subject === undefined || !branch.runsInPlaceFor(subject)) return UNSURE
  return isTruthy(subject) === branch.isThen ? TAKE : PASS
}

/** The same for `if`, where to pass is to go on to the second branch. */
function choose(selector: Selector, result: Result): number {
  const subject = subjectOf(result)
  if (subject === undefined || !findsBuiltin(selector, subject)) return UNSURE
  return isTruthy(subject) ? TAKE : PASS
}

/** The receiver, if `result` is one value or a short tuple. */
function subjectOf(result: Result): Value | undefined {
  if (typeof result !== 'symbol') return result
  return result === MANY && machine.values.length <= SHORT_TUPLE ? machine.values.at(0) : undefined
}

/**
 * For a call that has paid, and has run out of turn or of stack. The proxy keeps the engine from inlining all this into
 * each loop, which would then take several times as long to optimise.
 */
const callLater = new Proxy(
  (closure: Closure, self: Value, ...args: Value[]): Result => startLater(openFrameWith(closure, self, args)),
  {},
)

/** Once some arrays from one literal have lived long, the engine makes them all among its old objects, which is slow. */
const arrayOf = (...items: Value[]): Value[] => items

export const RUNTIME = {
  ...{ meter, machine, MANY, SUSPEND, NOTHING, NIL, TRUE, FALSE, OK, NONE, TAKE, PASS, Block, Closure, GabRecord },
  ...{
    allocate,
    arrayOf,
    callLater,
    choose,
    decide,
    findsBuiltin,
    finishCall,
    finishNative,
    firstOf,
    found,
    isLookup,
    isTruthy,
    keyedRow,
    remainder,
    send,
    settled,
    update,
  },
}

/** Where a key was in the last record that a send saw. */
export class KeyCache {
  layout: Layout | null = null
  position = 0

  constructor(private readonly message: Message) {}

  /** For a record of another layout than the last. */
  read({ layout, fields }: GabRecord): Value | undefined {
    const position = (layout as Layout).indexOf(this.message)
    if (position < 0) return undefined
    this.layout = layout as Layout
    this.position = position
    return (fields as Value[])[position]
  }
}
