// Channels that the host makes. The host waits in the same queues as fibers do.

import { withDefinitions } from '../runtime/machine.js'
import { Channel, HOST } from '../scheduler/channel.js'
import type { Interpreter } from '../scheduler/interpreter.js'
import { waiterThat, type Queue, type Waiter } from '../scheduler/queue.js'
import type { ChannelHandle } from '../values/handles.js'
import { NIL, OK } from '../values/message.js'
import type { Value } from '../values/value.js'
import { toJS, tupleFromJS } from './convert.js'
import { refuseThenable } from './exporter.js'

/**
 * A channel between the host and scripts, from {@link Gab.channel}. Pass it in `bindings` or `globals`.
 * It has no buffer, and a fiber that waits on it is not deadlocked. `for await` takes from it until it is closed.
 */
export interface HostChannel<Taken = unknown> extends ChannelHandle, AsyncIterable<Taken> {
  /** Whether either side has closed it. */
  readonly isClosed: boolean
  /** Waits for a taker. Answers `false` if the channel was closed before one came. */
  put(...values: unknown[]): Promise<boolean>
  /** Waits for a putter, and answers its first value as plain JavaScript; or `undefined` once the channel is closed. */
  take(): Promise<Taken | undefined>
  /** Wakes everyone who waits on it: takers get `none:`, and putters go on. */
  close(): void
}

/** @internal */
export class SharedChannel<Taken> extends Channel implements HostChannel<Taken> {
  private waits = 0

  constructor(private readonly interpreter: Interpreter) {
    super(HOST)
  }

  async put(...items: unknown[]): Promise<boolean> {
    const values = withDefinitions(this.interpreter.definitions, () => tupleFromJS(items))
    if (this.isClosed || this.interpreter.isClosed) return false
    return this.offer(values) || this.wait(this.putters, values, () => !this.isClosed)
  }

  async take(): Promise<Taken | undefined> {
    if (this.interpreter.isClosed) return undefined
    const [status, first = NIL] = this.poll() ?? (await this.wait(this.takers, [], (taken) => taken))
    return status === OK ? (refuseThenable(first, toJS(first)) as Taken) : undefined
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Taken> {
    for (let taken = await this.take(); taken !== undefined; taken = await this.take()) yield taken
  }

  /** The interpreter holds the channel only while the host waits on it, to release the host when it is closed. */
  private wait<Out>(queue: Queue, payload: readonly Value[], read: (answers: readonly Value[]) => Out): Promise<Out> {
    this.waits++
    this.interpreter.closers.add(this.release)
    return new Promise((resolve) => {
      const wake: Waiter['wake'] = (answers) => {
        if (--this.waits === 0) this.interpreter.closers.delete(this.release)
        resolve(read(answers))
      }
      queue.add(waiterThat(wake, payload))
    })
  }

  private readonly release = (): void => this.close()
}
