// The memory limit. Each time that a run has allocated as much as its limit, what it can still reach is counted
// (census.ts). So it holds at most twice its limit before it fails, and garbage never counts.

import { failure, type GabError } from '../base/errors.js'
import { meter, type MemoryWatcher } from '../base/meter.js'
import { BYTES_PER_PIECE } from '../text/ropes.js'
import { Census, HostData } from './census.js'
import type { Run } from './run.js'

/** One builtin or host function may allocate this many times the limit, since much of what it is charged for is garbage. */
const MOST_IN_ONE_CALL = 5
/** One value may be charged as this many times the limit, since the charge for a list is twice its size. */
const MOST_IN_ONE_VALUE = 2
/** See `Keeper.excused`. */
const MOST_EXCUSED = 4
const BYTES_PER_PANIC = 2000

/** An interpreter or a session, as a place where values stay from one run to the next. */
export class Keeper {
  /** What earlier runs have allocated since the last count. Many small runs can add up. */
  uncounted = 0
  /**
   * What it held when that alone made a run fail. It is not counted against later runs, or none could do anything. But if
   * it grows, runs fail again, and past a few times the limit nothing is excused.
   */
  excused = 0
  /** Each answers some of what it holds. */
  readonly roots: (() => unknown)[]
  /** Only an interpreter's is used: its globals. */
  hostData: (() => HostData) | undefined = undefined

  constructor(root: () => unknown) {
    this.roots = [root]
  }
}

/** A run shares this with the runs that are nested in it. */
export class Memory implements MemoryWatcher {
  /** The bytes that have been allocated since the last count. */
  uncounted: number
  private readonly runs = new Set<Run>()
  /** The length of the long strings that have been joined since then, and may yet be copied by a read. */
  private joined = 0
  /** How many joins have made those. */
  private joinCount = 0
  private readonly pinned: object[] = []
  private readonly given: unknown[] = []
  private hostData: HostData | undefined = undefined

  private constructor(
    readonly limit: number,
    private readonly owner: Run,
    private readonly keeper: Keeper,
  ) {
    this.uncounted = keeper.uncounted
    keeper.uncounted = 0
  }

  static forRun(run: Run, keeper = run.interpreter.keeper): Memory | undefined {
    const [outer, limit] = [run.parent?.budget.memory, run.limits.memory]
    const memory = limit < (outer?.limit ?? Infinity) ? new Memory(limit, run, keeper) : outer
    memory?.runs.add(run)
    return memory
  }

  get isDue(): boolean {
    return this.uncounted >= this.limit
  }

  /** The host's data for this run does not count, as it is no script's doing. */
  exempt(values: readonly unknown[]): void {
    if (this.runs.size === 1) this.given.push(values)
  }

  release(run: Run): void {
    this.runs.delete(run)
    if (run === this.owner) this.keeper.uncounted += this.uncounted
  }

  noteJoined(length: number): void {
    if (length > MOST_IN_ONE_VALUE * this.limit) throw this.error()
    this.joined += length
    this.joinCount++
  }

  noteRead(length: number): void {
    const copied = Math.min(length, this.joined)
    this.joined -= copied
    this.uncounted += copied
    // This has the budget look at once, and costs the run nothing.
    if (copied > 0 && this.isDue) meter.account?.charge(0, 0)
  }

  notePinned(target: object): void {
    if (!this.owner.canWait) this.pinned.push(target)
  }

  /** `bytes` have been allocated where no count can see them, and the last `coming` of them are for one value. */
  checkOutOfSight(bytes: number, coming: number): void {
    if (bytes > MOST_IN_ONE_CALL * this.limit || coming > MOST_IN_ONE_VALUE * this.limit) throw this.error()
  }

  countIfDue(values: unknown): void {
    if (!this.isDue) return
    const { limit, keeper, runs } = this
    const ofInterpreter = this.owner.interpreter.keeper
    const hostData = [ofInterpreter.hostData?.(), (this.hostData ??= new HostData(this.given))]
    const census = new Census(
      runs,
      hostData.filter((data) => data !== undefined),
      limit / 2,
      BYTES_PER_PIECE * this.joinCount,
    )
    const roots = [...new Set([ofInterpreter, keeper])].flatMap((each) => each.roots.map((root) => root()))
    const kept = census.add([roots, hostData[0]?.others], (MOST_EXCUSED + 1) * limit)
    const fibers = Array.from(runs, (run) => [...run.fibers()])
    const panics = BYTES_PER_PANIC * Array.from(runs).reduce((sum, run) => sum + (run.panics?.size ?? 0), 0)
    const own = panics + census.add([fibers, values, this.pinned, hostData[1]?.others], limit)
    // The run's caches do not count, but their strings have to be replaced like any others.
    census.add([this.owner.budget.memo], Infinity)

    if (kept <= limit) keeper.excused = 0
    const growth = Math.max(0, kept - keeper.excused)
    const fits = growth + own <= limit
    if (!fits && kept > limit && kept <= MOST_EXCUSED * limit) keeper.excused = kept
    if (kept <= MOST_EXCUSED * limit) this.uncounted = this.joined = this.joinCount = 0
    if (!fits || kept > MOST_EXCUSED * limit) throw this.error(kept > own)
  }

  private error(isKept = false): GabError {
    const hint = isKept
      ? 'most of that is left from earlier runs: definitions, modules, waiting fibers or session names'
      : undefined
    return failure('limit', `the run passed its memory limit of ${this.limit} bytes`, hint)
  }
}
