// Channels: a place where a putter and a taker meet. There is no buffer, so at most one of the two queues is in use.

import { append, many, type Settled } from '../runtime/machine.js'
import { ChannelHandle } from '../values/handles.js'
import { NONE, OK } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Queue, waiterThat, type Origin } from './queue.js'
import { currentFiber } from './thread.js'

/** Stands for the host where a run's id is expected. */
export const HOST = 0

export class Channel extends ChannelHandle implements Origin {
  isClosed = false
  readonly putters: Queue
  readonly takers: Queue
  /** What a put answers. */
  readonly itself: readonly Value[] = [this]

  constructor(readonly madeBy: number) {
    super()
    this.putters = new Queue(madeBy === HOST)
    this.takers = new Queue(madeBy === HOST)
  }

  /** What it keeps alive, for the memory limit. */
  get held(): readonly unknown[] {
    return [this.putters, this.takers]
  }

  /** Hands `values` to a waiting taker, if there is one. */
  offer(values: readonly Value[]): boolean {
    if (this.takers.isEmpty) return false
    // To copy a long tuple may pass a limit. The other fiber may be of another run, and must then still be waiting.
    const taken = withOk(values)
    this.takers.shift()?.wake(taken, this)
    return true
  }

  takeBack(values: readonly Value[]): void {
    if (!this.offer(values)) this.putters.addFirst(waiterThat(() => {}, values))
  }

  /** What a take answers, if it need not wait. */
  poll(): readonly Value[] | undefined {
    const putter = this.putters.peek()
    if (putter === undefined) return this.isClosed ? [NONE] : undefined
    const taken = withOk(putter.payload)
    this.putters.remove(putter)
    putter.wake(this.itself)
    return taken
  }

  /** `<!`, for the running fiber. */
  send(values: readonly Value[]): Settled {
    const fiber = currentFiber()
    fiber.run?.noteUseOf(this.madeBy)
    return this.isClosed || this.offer(values) ? this : fiber.waitIn(this.putters, values)
  }

  /** `>!`, for the running fiber. */
  receive(): Settled {
    const fiber = currentFiber()
    fiber.run?.noteUseOf(this.madeBy)
    const taken = this.poll()
    return taken === undefined ? fiber.waitIn(this.takers) : many(taken)
  }

  close(): void {
    this.isClosed = true
    this.takers.wakeAll([NONE])
    this.putters.wakeAll(this.itself)
  }
}

function withOk(values: readonly Value[]): readonly Value[] {
  return values.length === 1 ? [OK, values[0]] : append([OK], values)
}
