// Most rules are pure and short, and setting up a run would take longer than they do. So such a job is first tried with
// no run at all. If it does anything but compute, fails, or outlasts a turn, nothing has happened yet, and it is run properly.

import { GabError } from '../base/errors.js'
import { Memo } from '../base/memo.js'
import { meter, type Account } from '../base/meter.js'
import type { Frame } from '../runtime/blocks.js'
import { MIN_WEIGHT, startFrame } from '../runtime/calls.js'
import { machine, MANY, valuesOf } from '../runtime/machine.js'
import type { Value } from '../values/value.js'
import { BYTES_BETWEEN_CHECKS, TURN } from './budget.js'
import type { Interpreter } from './interpreter.js'
import { releaseThread, thread, tuning } from './thread.js'

export const NEEDS_RUN = Symbol('needs a run')
/** This one needs a run, but the next may not. */
export const NOT_NOW = Symbol('not now')

function giveUp(): never {
  throw NEEDS_RUN as unknown as Error
}

let memo: Memo | undefined

const account: Account = {
  get memo() {
    return (memo ??= new Memo())
  },
  charge: giveUp,
  needRoom: giveUp,
  wantsPause: () => false,
}

export function rehearse<Out>(
  interpreter: Interpreter,
  frame: Frame,
  finish: (values: readonly Value[]) => Out,
): Out | typeof NEEDS_RUN | typeof NOT_NOW {
  if (meter.account !== undefined || thread.fiber !== undefined || interpreter.isClosed) return NOT_NOW
  const { steps, allocation, depth } = interpreter.powers.limits
  const stack = Math.min(tuning.maxStack, depth * MIN_WEIGHT) | 0
  meter.account = account
  meter.fuel = Math.min(steps, TURN) | 0
  meter.floor = 0
  meter.bytes = Math.min(allocation, BYTES_BETWEEN_CHECKS) | 0
  meter.hasAllocationLimit = allocation !== Infinity
  machine.definitions = interpreter.definitions
  machine.onEffect = giveUp
  try {
    const result = startFrame(frame, stack)
    if (typeof result === 'symbol' && result !== MANY) giveUp()
    const answer = finish(valuesOf(result))
    return meter.fuel < 0 ? NEEDS_RUN : answer
  } catch (thrown) {
    machine.unwound = []
    machine.innermost = machine.outermost = undefined
    return thrown instanceof GabError ? NOT_NOW : NEEDS_RUN
  } finally {
    memo = machine.definitions = machine.onEffect = undefined
    releaseThread()
  }
}
