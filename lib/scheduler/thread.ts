// All interpreters run on one JavaScript thread, and so share the machine's registers, the meter, and the record of
// which fiber is running. This file hands those to a run, and takes them back. A run may start inside another's turn,
// when a host function calls back into Gab, so the outer run's state is saved and restored.

import { MAX_ALLOWANCE, meter } from '../base/meter.js'
import type { Definitions } from '../runtime/definitions.js'
import { machine, NOTHING } from '../runtime/machine.js'
import type { Budget } from './budget.js'
import type { Fiber } from './fiber.js'
import type { Interpreter } from './interpreter.js'
import type { Run } from './run.js'
import { forgetStackRoom, tuning } from './stack-room.js'

/** How many runs may be inside each other on the JS stack. */
const MAX_REENTRIES = 100

export const thread = {
  fiber: undefined as Fiber | undefined,
  /** The failed run whose fibers are being dropped. */
  failingRun: undefined as Run | undefined,
  reentries: 0,
  lastRunId: 0,
}

export function currentFiber(): Fiber {
  return thread.fiber as Fiber
}

export function currentRun(): Run {
  return currentFiber().run as Run
}

export function currentInterpreter(): Interpreter {
  return (machine.definitions as Definitions).realm as Interpreter
}

export function hasRoomToReenter(): boolean {
  return thread.reentries < MAX_REENTRIES
}

export function switchTo(fiber: Fiber | undefined): void {
  thread.fiber = fiber
  machine.definitions = fiber?.interpreter.definitions
  machine.onEffect = fiber?.onEffect ?? fiber?.interpreter.replayer?.onEffect
}

/** Lets `run` give turns, and then hands the thread back to whoever had it. */
export function lendThread(run: Run, turns: number): void {
  const { fiber } = thread
  const { stack, extraStack, site, definitions, onEffect } = machine
  const budget = meter.account as Budget | undefined
  const fuel = budget?.settle() ?? MAX_ALLOWANCE
  if (fiber === undefined) forgetStackRoom()
  thread.reentries++
  machine.extraStack = 0
  try {
    run.giveTurns(turns, fiber === undefined ? tuning.maxStack : Math.max(stack - extraStack, 0))
  } finally {
    // The JS stack may be so full that any call fails, so the registers are restored without one.
    thread.reentries--
    thread.fiber = fiber
    machine.definitions = definitions
    machine.onEffect = onEffect
    machine.stack = stack
    machine.extraStack = extraStack
    machine.site = site
    machine.isPausing = false
    machine.innermost = machine.outermost = undefined
    if (machine.unwound.length > 0) machine.unwound = []
    // With no run under way nothing is counted, and the registers must not keep a script's data alive.
    meter.account = meter.memory = undefined
    meter.hasAllocationLimit = false
    meter.fuel = meter.bytes = MAX_ALLOWANCE
    if (budget) budget.lend(fuel)
    else {
      machine.values = NOTHING
      machine.tailFrame = undefined
      machine.carry = 0
    }
  }
}
