// What the scheduler lets an extension see and decide, so that it can move fibers to other threads.

import type { Block } from '../values/handles.js'
import type { Value } from '../values/value.js'
import type { Fiber } from './fiber.js'
import type { Run } from './run.js'

export interface Migrator {
  onSpawn(fiber: Fiber, block: Block, args: readonly Value[]): void
  /** It may give the fiber another stack. */
  beforeTurn(fiber: Fiber): void
  /** `steps` and `bytes` are what the turn has cost. */
  afterTurn(fiber: Fiber, steps: number, bytes: number): void
  onEnd(fiber: Fiber): void
  /** For a sync run with no fiber ready: blocks for a moment if word from another thread may change that. */
  block(run: Run, isMainWaiting: boolean): boolean
}
