// Decides which fibers move to a worker thread, and to which worker. The scheduler calls it as its Migrator.
//
// "Home" is the host's own thread, where every fiber starts. An "effect" is a call of a builtin or host function that
// is not pure. Effects are always performed at home, even for a fiber that has moved. Home also computes, so a fiber
// moves only when that evens out the number of CPU-bound fibers on each thread.

import { asGabError, textOf } from '../../base/errors.js'
import { Closure } from '../../runtime/blocks.js'
import { machine } from '../../runtime/machine.js'
import { AsyncRun } from '../../scheduler/async-run.js'
import type { Fiber } from '../../scheduler/fiber.js'
import type { Interpreter } from '../../scheduler/interpreter.js'
import type { Migrator } from '../../scheduler/migrator.js'
import type { Run } from '../../scheduler/run.js'
import { currentFiber } from '../../scheduler/thread.js'
import type { Block } from '../../values/handles.js'
import type { Value } from '../../values/value.js'
import { DefinitionLog } from './definition-log.js'
import { newIdentities } from './identities.js'
import { RemoteFiber } from './remote-fiber.js'
import { ReplayLog } from './replay-log.js'
import { WorkerLink } from './worker-link.js'

/** How long a sync run blocks waiting for a worker before it checks its time limit again. */
const BLOCK_MS = 5

/**
 * How many values may be copied to workers for each millisecond that fibers have computed. Copying that many takes
 * about a fifth of a millisecond.
 */
const VALUES_PER_MS = 2000
/**
 * A fiber can move only if it keeps a ReplayLog, which slows it a little. Fibers made from the same block literal are
 * of one "kind". After this many of a kind in a row have not needed to move, only one in `SAMPLE` gets a log.
 */
const MOST_LIGHT = 4096
const SAMPLE = 16
/**
 * The first few fibers of a kind are likely to be a worker pool, whose first jobs may be small. So they may perform
 * more effects (`PATIENCE`) before they are judged not worth moving.
 */
const FEW = 64
const PATIENCE = { withFew: 2048, withMany: 32 }

export class Dispatcher implements Migrator {
  private readonly links = new Set<WorkerLink>()
  private readonly messageCount = new Int32Array(new SharedArrayBuffer(4))
  private messagesRead = 0
  /** The fibers at home that had more to do when their last turn ended. */
  private readonly computing = new Set<Fiber>()
  /** For each block literal: how many fibers it has spawned since one of them last computed enough to want to move. */
  private readonly lightFibers = new WeakMap<object, number>()
  /**
   * These ration copying. `copiedUntil` is the point in time up to which the allowance has been spent. After a move has
   * failed for lack of allowance, `valuesNeeded` is how much must build up before the next try.
   */
  private copiedUntil: number | undefined = undefined
  private valuesNeeded = 0
  private readonly hasRng: boolean
  private readonly definitionLog: DefinitionLog

  /** With `isForced`, every fiber moves before its first turn. */
  constructor(
    private readonly interpreter: Interpreter,
    private mostWorkers: number,
    private readonly isForced: boolean,
  ) {
    this.definitionLog = new DefinitionLog(interpreter.definitions)
    this.hasRng = interpreter.options.random === Math.random
    if (this.hasRng) Object.assign(interpreter.options, { random: draw })
  }

  onSpawn(fiber: Fiber, block: Block, args: readonly Value[]): void {
    if (!(fiber.run instanceof AsyncRun)) return
    const kind = kindOf(block)
    const count = (this.lightFibers.get(kind) ?? 0) + 1
    this.lightFibers.set(kind, count)
    if (count <= MOST_LIGHT || count % SAMPLE === 0 || this.isForced)
      new ReplayLog(
        fiber,
        block,
        args,
        this.definitionLog,
        this.hasRng,
        count <= FEW ? PATIENCE.withFew : PATIENCE.withMany,
      )
  }

  beforeTurn(fiber: Fiber): void {
    if (this.links.size > 0) this.readMessages()
    migrationOf(fiber)?.beforeTurn()
    const log = fiber.migration
    if (!(log instanceof ReplayLog) || !(fiber.run instanceof AsyncRun)) return
    if (this.isForced ? log.steps === 0 : log.wantsToMove) this.offerMove(log)
  }

  afterTurn(fiber: Fiber, steps: number, bytes: number): void {
    const log = fiber.migration instanceof ReplayLog ? fiber.migration : undefined
    log?.afterTurn(steps, bytes)
    const isComputing = fiber.run?.isReady(fiber) && !log?.link
    if (isComputing) this.computing.add(fiber)
    else if (this.computing.size > 0) this.computing.delete(fiber)
  }

  onEnd(fiber: Fiber): void {
    migrationOf(fiber)?.onEnd()
    this.computing.delete(fiber)
    if (this.computing.size === 0) [this.copiedUntil, this.valuesNeeded] = [undefined, 0]
  }

  block(run: Run, isMainWaiting: boolean): boolean {
    const isOnWorker = ({ migration }: Fiber): boolean =>
      migration instanceof RemoteFiber && migration.wake !== undefined
    let isAwaited = false
    for (let each: Run | undefined = run; each && this.links.size > 0; each = isMainWaiting ? each.parent : undefined)
      isAwaited ||= [...each.fibers()].some(isOnWorker)
    if (!isAwaited) return false
    Atomics.wait(this.messageCount, 0, this.messagesRead, BLOCK_MS)
    this.readMessages()
    try {
      run.watchClock()
    } catch (thrown) {
      run.fail(asGabError(thrown))
    }
    return true
  }

  close(): void {
    this.mostWorkers = 0
    for (const link of this.links) link.end()
  }

  private offerMove(log: ReplayLog): void {
    const { computing, isForced } = this
    this.lightFibers.delete(kindOf(log.block))
    const now = performance.now()
    const most = isForced ? Infinity : VALUES_PER_MS * (1 + now - (this.copiedUntil ??= now))
    const link = this.linkFor(isForced ? Infinity : computing.size - 1)
    if (!link || most < this.valuesNeeded) return
    const size = log.moveTo(link, most)
    this.valuesNeeded = size === undefined ? 2 * most : 0
    this.copiedUntil = Math.min((this.copiedUntil ?? now) + (size ?? most) / VALUES_PER_MS, now)
    if (log.link) computing.delete(log.fiber)
  }

  private readMessages(): void {
    const count = Atomics.load(this.messageCount, 0)
    if (count === this.messagesRead) return
    this.messagesRead = count
    for (const link of this.links) link.readMessages()
  }

  /** Finds a worker that is ready and has fewer than `count` fibers to compute. Starts more workers as needed. */
  private linkFor(count: number): WorkerLink | undefined {
    if (count < 1) return undefined
    const { links } = this
    const wanted = count + [...links].filter(({ load }) => load > 0).length
    while (links.size < Math.min(wanted, this.mostWorkers)) this.startWorker()
    const [least] = [...links].filter(({ isReady }) => isReady || this.isForced).sort((a, b) => a.load - b.load)
    // Leave a share of the fibers for the workers that are still starting.
    const starting = [...links].filter(({ isReady }) => !isReady).length
    return least?.hasFewerThan(Math.max(count / (starting + 1), 1)) ? least : undefined
  }

  private startWorker(): void {
    const { interpreter } = this
    try {
      const link = new WorkerLink(
        interpreter,
        this.definitionLog,
        interpreter.state(newIdentities),
        this.messageCount,
        (cause) => {
          this.links.delete(link)
          if (cause !== undefined && !link.isReady) this.giveUp(cause)
        },
      )
      this.links.add(link)
    } catch (thrown) {
      this.giveUp(thrown)
    }
  }

  private giveUp(cause: unknown): void {
    if (this.mostWorkers > 0)
      process.emitWarning(`gab-lang cannot start a worker, so its fibers share one thread: ${textOf(cause)}`)
    this.mostWorkers = 0
  }
}

const kindOf = (block: Block): object => (block instanceof Closure ? block.proto : block)
const migrationOf = (fiber: Fiber): ReplayLog | RemoteFiber | undefined =>
  fiber.migration as ReplayLog | RemoteFiber | undefined

/**
 * The interpreter's `random` option. A fiber that may move draws from its own seeded generator, so that a replay gets
 * the same numbers. Code inside an effect is never replayed, so it can use `Math.random`.
 */
function draw(): number {
  const migration = machine.onEffect && migrationOf(currentFiber())
  return migration ? migration.draw() : Math.random()
}
