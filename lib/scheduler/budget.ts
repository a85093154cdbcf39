// What is left of a run's limits.
//
// To check a limit at each step would be slow. So the budget "lends" a small allowance of steps and bytes to the meter
// (base/meter.ts), which only counts down. When that runs out, or a turn ends, the budget "settles": it books what was
// used, and checks the limits. The meter's allowance of steps is called fuel.

import { GabError } from '../base/errors.js'
import { Memo } from '../base/memo.js'
import { meter, type Account } from '../base/meter.js'
import { HeapGuard } from './heap-guard.js'
import type { AllLimits } from './limits.js'
import type { Memory } from './memory.js'

/** The steps in one fiber's turn, and between two looks at the clock. */
export const TURN = 10_000

/** A builtin that only counts its work cannot end its turn halfway. It may go this many steps past the end before the limits are checked. */
const OVERDRAFT = 2 * TURN

/** Making values takes time and room, so the clock and the heap are looked at after this many bytes. */
export const BYTES_BETWEEN_CHECKS = 2 ** 20

interface BudgetOwner {
  readonly limits: AllLimits
  watchClock(): void
  wantsPause(): boolean
}

export class Budget implements Account {
  /** When the run's time is up, on the clock of `performance.now`. */
  readonly deadline: number
  stepsSinceClock = 0
  stepsSpent = 0
  bytesSpent = 0
  /** How much it may spend in all. */
  allowed: Pick<AllLimits, 'steps' | 'allocation'>
  /** Set if there is a memory limit. */
  memory: Memory | undefined = undefined
  /** Set if the host is told of its usage. Bytes are then counted just as under an allocation limit. */
  private readonly isReported: boolean
  /** What has been allocated since this run was last off the JS stack, where no count of its memory can see it. */
  private bytesOutOfSight = 0
  private lentFuel = 0
  private lentBytes = 0
  private hiddenFuel = 0
  private bytesSinceHeap = 0
  private ownMemo: Memo | undefined = undefined
  private heapGuard: HeapGuard | undefined = undefined

  /** A nested run spends its parent's budget as well as its own. */
  constructor(
    private readonly run: BudgetOwner,
    private readonly signal: AbortSignal | undefined,
    private readonly parent: Budget | undefined,
    isReported: boolean,
  ) {
    this.isReported = isReported || parent?.isReported === true
    const { limits } = run
    this.allowed = limits
    const own = limits.timeMs === Infinity ? Infinity : performance.now() + limits.timeMs
    this.deadline = parent === undefined ? own : Math.min(own, parent.deadline)
  }

  /** The steps that are left. */
  get steps(): number {
    return this.allowed.steps - this.stepsSpent
  }

  /** The bytes that are left. */
  get bytes(): number {
    return this.allowed.allocation - this.bytesSpent
  }

  get memo(): Memo {
    return this.parent?.memo ?? (this.ownMemo ??= new Memo())
  }

  /** Makes this the budget that the meter counts for. */
  lend(fuel: number): void {
    let { steps, bytes } = this
    for (let outer = this.parent; outer !== undefined; outer = outer.parent) {
      steps = Math.min(steps, outer.steps)
      bytes = Math.min(bytes, outer.bytes)
    }
    meter.account = this
    meter.hasAllocationLimit = bytes !== Infinity || this.isReported
    meter.memory = this.memory
    if (this.memory) bytes = Math.min(bytes, Math.max(this.memory.limit / 4, 1024))
    meter.fuel = this.lentFuel = Math.min(fuel, Math.max(steps, -1)) | 0
    meter.floor = (meter.fuel - Math.max(0, Math.min(steps, Math.max(meter.fuel, 0) + OVERDRAFT))) | 0
    meter.bytes = this.lentBytes = Math.max(0, Math.min(bytes, BYTES_BETWEEN_CHECKS)) | 0
    this.hiddenFuel = 0
  }

  /** Books what the meter has counted, and a little more if given. Answers the fuel left in the turn. */
  settle(moreSteps = 0, moreBytes = 0): number {
    const bytes = this.lentBytes - meter.bytes + moreBytes
    this.book(this.lentFuel - meter.fuel + moreSteps, bytes)
    if (this.memory) {
      this.memory.uncounted += bytes
      this.bytesOutOfSight += bytes
    }
    this.lentFuel = meter.fuel
    this.lentBytes = meter.bytes
    return meter.fuel + this.hiddenFuel
  }

  /**
   * Makes the next call suspend as if the turn were over, by hiding the fuel. `settle` still answers the true amount.
   */
  interrupt(): void {
    if (this.hiddenFuel > 0) return
    this.hiddenFuel = TURN + 1
    meter.fuel -= this.hiddenFuel
    meter.floor -= this.hiddenFuel
    this.lentFuel -= this.hiddenFuel
  }

  /** The meter calls this when its allowance does not cover a cost. */
  charge(steps: number, bytes: number): void {
    const fuel = this.settle(steps, bytes)
    this.lend(Math.max(fuel - steps, -1))
    this.checkCounts(bytes)
    if (this.memory) this.watchMemory(this.memory, bytes)
    this.run.watchClock()
  }

  /** Call under a memory limit, when a fiber has left the JS stack. `values` are what it has ended with. */
  countMemory(values: unknown): void {
    this.settle()
    this.bytesOutOfSight = 0
    this.memory?.countIfDue(values)
  }

  /** Memory can be counted only between turns. So when a count is due, the fiber is made to suspend at its next call. */
  private watchMemory(memory: Memory, coming: number): void {
    let outOfSight = this.bytesOutOfSight
    for (let outer = this.parent; outer !== undefined; outer = outer.parent) outOfSight += outer.bytesOutOfSight
    memory.checkOutOfSight(outOfSight, coming)
    if (memory.isDue || this.bytesOutOfSight > memory.limit) this.interrupt()
  }

  needRoom(bytes: number): void {
    if (bytes >= BYTES_BETWEEN_CHECKS) this.checkHeap(bytes)
    else if ((this.bytesSinceHeap += bytes) >= BYTES_BETWEEN_CHECKS) this.checkHeap(0)
  }

  wantsPause(): boolean {
    return this.run.wantsPause()
  }

  /** `coming` are bytes that are counted, but not made yet. */
  checkCounts(coming = 0): void {
    if (this.steps < 0) throw new GabError('limit', `the run passed its limit of ${this.run.limits.steps} steps`)
    if (this.bytes < 0)
      throw new GabError('limit', `the run passed its allocation limit of ${this.run.limits.allocation} bytes`)
    if (this.parent) this.parent.checkCounts(coming)
    else if (this.bytesSinceHeap >= BYTES_BETWEEN_CHECKS) this.checkHeap(coming)
  }

  checkClock(): void {
    if (this.deadline !== Infinity && performance.now() >= this.deadline) throw this.timeout()
    this.checkSignal()
  }

  checkSignal(): void {
    if (this.signal?.aborted) throw abortError(this.signal)
    this.parent?.checkSignal()
  }

  timeout(): GabError {
    if (this.parent?.deadline === this.deadline) return this.parent.timeout()
    return new GabError('limit', `the run passed its time limit (timeMs) of ${this.run.limits.timeMs} ms`)
  }

  private checkHeap(coming: number): void {
    const made = this.bytesSinceHeap
    this.bytesSinceHeap = 0
    ;(this.heapGuard ??= new HeapGuard()).check(made, coming)
  }

  book(steps: number, bytes: number): void {
    this.stepsSpent += steps
    this.bytesSpent += bytes
    this.stepsSinceClock += steps
    this.bytesSinceHeap += bytes
    this.parent?.book(steps, bytes)
  }
}

export function abortError(signal: AbortSignal): GabError {
  return new GabError('aborted', 'the run was aborted', { cause: signal.reason })
}
