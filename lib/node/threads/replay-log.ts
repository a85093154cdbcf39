// The record kept for a fiber at home that may later move to a worker. A suspended fiber's stack cannot be copied to
// another thread. So the worker runs the fiber again from its start, and is given the logged result of each effect
// instead of performing it twice. The fiber keeps running at home until the worker has caught up, so that a move never
// delays it.

import { forFree } from '../../base/meter.js'
import type { Frame, Native } from '../../runtime/blocks.js'
import { BUILTIN_CALL, runFrame } from '../../runtime/calls.js'
import { after } from '../../runtime/continuation.js'
import { machine, many, SUSPEND, TAIL, valuesOf, type Answer, type Result } from '../../runtime/machine.js'
import { AsyncRun } from '../../scheduler/async-run.js'
import { TURN } from '../../scheduler/budget.js'
import type { Fiber } from '../../scheduler/fiber.js'
import type { Run } from '../../scheduler/run.js'
import { currentFiber, thread } from '../../scheduler/thread.js'
import type { Block } from '../../values/handles.js'
import type { Value } from '../../values/value.js'
import type { DefinitionLog } from './definition-log.js'
import { newIdentities, newObjectsIn } from './identities.js'
import { ceiling, RemoteFiber } from './remote-fiber.js'
import { newSeed, rngFor, type Seed } from './rng.js'
import { STEPS_PER_EFFECT, STEPS_PER_VALUE, weigh } from './weighing.js'
import type { Reply, WireMessageToHome } from './wire-messages.js'
import type { MessageListener, WorkerLink } from './worker-link.js'

/** A fiber counts as CPU-bound once it has taken this many steps since its last effect. */
const STRETCH = 3 * TURN
/** A worker that is at most this many steps behind counts as having caught up. */
const SLACK = 100 * TURN
/**
 * Bounds the memory that a log keeps alive: `values` values in all, plus up to `largeEffects` effects that each hold
 * more than `large` values. A fiber that exceeds this stays at home.
 */
const LOG = { values: 2 ** 14, large: 512, largeEffects: 2 }

let lastNumber = 0

export class ReplayLog implements MessageListener {
  steps = 0
  bytes = 0
  /** Set once the fiber has been sent to a worker. */
  link: WorkerLink | undefined = undefined
  readonly number = ++lastNumber
  /** Two entries for each effect: the receiver with the arguments, and then the result. */
  private log: (readonly Value[])[] = []
  private logged = 0
  private largeEffects = 0
  private effects = 0
  private stretch = 0
  private isInEffect = false
  /** The version of the interpreter's definitions at the fiber's first turn. */
  version = -1
  private seed: Seed | undefined = undefined
  private rng: (() => number) | undefined = undefined
  private seen: WeakSet<object> | undefined = undefined

  constructor(
    readonly fiber: Fiber,
    readonly block: Block,
    private readonly args: readonly Value[],
    private readonly definitionLog: DefinitionLog,
    readonly hasRng: boolean,
    /** How many effects the fiber may perform beyond those that its computing pays for. After more it stays at home. */
    private readonly patience: number,
  ) {
    fiber.migration = this
    fiber.onEffect = logEffect
  }

  get wantsToMove(): boolean {
    return this.stretch >= STRETCH && !this.isInEffect && !this.link
  }

  /** Whether a replay is safe. Under changed definitions, it might not perform the effects that were logged. */
  private get isRepeatable(): boolean {
    return this.effects === 0 || !this.isOutdated
  }

  /** Whether a definition since its first turn may have changed what a send answers. */
  get isOutdated(): boolean {
    return this.version < this.definitionLog.lastInvalidation
  }

  beforeTurn(): void {
    if (this.version < 0) this.version = this.fiber.interpreter.definitions.version
    else if (!this.isRepeatable) this.stay()
  }

  afterTurn(steps: number, bytes: number): void {
    this.steps += steps
    this.bytes += bytes
    this.stretch += steps
  }

  draw(): number {
    return (this.rng ??= rngFor((this.seed ??= newSeed())))()
  }

  /**
   * Sends the fiber to a worker. Returns how many values were copied, or undefined if it could not be sent, as when
   * that would have been more than `most`.
   */
  moveTo(link: WorkerLink, most: number): number | undefined {
    const { block, args, log, fiber } = this
    let size: number
    try {
      const replies = log.flatMap((given, index) => (index % 2 === 0 ? this.reply(given, log[index + 1]) : []))
      const seed = this.hasRng ? (this.seed ??= newSeed()) : undefined
      const { depth } = (fiber.run as Run).limits
      size = link.send(
        { kind: 'start', fiber: this.number, block, args, replies, seed, depth, most: ceiling(fiber, this) },
        most,
      )
    } catch {
      return (this.seen = undefined)
    }
    this.link = link
    this.log = []
    link.listen(this.number, this)
    if (this.effects === 0 && this.steps <= SLACK) new RemoteFiber(this, link)
    return size
  }

  receive(wireMessage: WireMessageToHome, size: number, arrivals: number): void {
    if (wireMessage.kind === 'refused' || !this.isRepeatable) return this.stay()
    const isLevel =
      wireMessage.effects === this.effects &&
      (wireMessage.kind !== 'computing' || wireMessage.steps + SLACK >= this.steps)
    if (isLevel && !this.isInEffect && this.fiber.run instanceof AsyncRun)
      new RemoteFiber(this, this.link as WorkerLink).receive(wireMessage, size, arrivals)
  }

  lose(): void {
    this.stay()
  }

  onEnd(): void {
    this.stay()
  }

  perform(native: Native, self: Value, args: readonly Value[]): Result {
    if (this.hasRng && native.builtin?.drawsRandom) return native.invoke(self, args)
    this.fiber.onEffect = machine.onEffect = undefined
    if (this.effects >= this.patience + this.steps / STEPS_PER_EFFECT) {
      this.stay()
      return native.invoke(self, args)
    }
    this.isInEffect = true
    const result = native.invoke(self, args)
    const settled = result === TAIL ? runFrame(BUILTIN_CALL, machine.tailFrame as Frame) : result
    return settled === SUSPEND
      ? after(settled, (answer) => this.note([self, ...args], answer))
      : this.note([self, ...args], settled)
  }

  private note(given: readonly Value[], answer: Answer): Answer {
    const values = valuesOf(answer)
    this.isInEffect = false
    this.effects++
    this.stretch = 0
    if (this.fiber.migration !== this) return answer
    this.fiber.onEffect = machine.onEffect = logEffect
    if (this.link) this.forward(this.link, given, values)
    else this.keep(given, values)
    return many(values)
  }

  private keep(given: readonly Value[], values: readonly Value[]): void {
    const weight = weigh(given, LOG.large) + weigh(values, LOG.large)
    if (weight > LOG.large) this.largeEffects++
    else this.logged += weight
    if (this.largeEffects > LOG.largeEffects || this.logged > LOG.values) this.stay()
    else this.log.push(given, values)
  }

  private forward(link: WorkerLink, given: readonly Value[], values: readonly Value[]): void {
    try {
      if (!this.isRepeatable) return this.stay()
      const wireMessage = { fiber: this.number, reply: this.reply(given, values), most: ceiling(this.fiber, this) }
      link.send({ kind: 'reply', ...wireMessage }, this.steps / STEPS_PER_VALUE)
    } catch {
      this.stay()
    }
  }

  private reply(given: readonly Value[], values: readonly Value[]): Reply {
    const identities = this.fiber.interpreter.state(newIdentities)
    const made = forFree(() => newObjectsIn(given, (this.seen ??= new WeakSet())))
    return { values, newIds: made.map((thing) => identities.idOf(thing)) }
  }

  /** Gives up on moving the fiber. It stops logging and stays at home as an ordinary fiber. */
  private stay(): void {
    this.link?.drop(this.number)
    this.fiber.migration = this.fiber.onEffect = undefined
    if (thread.fiber === this.fiber) machine.onEffect = undefined
  }
}

function logEffect(native: Native, self: Value, args: readonly Value[]): Result {
  return (currentFiber().migration as ReplayLog).perform(native, self, args)
}
