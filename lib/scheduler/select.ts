// Waiting on several channels at once, and the channels that are timers.

import { allocate, SIZE, spend } from '../base/meter.js'
import { many, valuesOf, type Settled } from '../runtime/machine.js'
import { after } from '../runtime/continuation.js'
import { NIL, NONE, OK } from '../values/message.js'
import type { Value } from '../values/value.js'
import { Channel } from './channel.js'
import type { Clock } from './event-loop.js'
import type { Fiber } from './fiber.js'
import { Queue, waiterThat, type Waiter } from './queue.js'
import { currentFiber, currentRun } from './thread.js'

/**
 * What `Channels.after` makes. When its time has come, it gives `nil:` to all who wait, or else to the first who asks,
 * and closes. It sets a timer only while a fiber waits on it, so that it does not keep the process alive.
 */
export class TimerChannel extends Channel {
  readonly time: number
  hasFired = false

  constructor(
    madeBy: number,
    readonly clock: Clock,
    ms: number,
  ) {
    super(madeBy)
    this.time = ms > 0 ? clock.now() + ms : -Infinity
  }

  override poll(): readonly Value[] | undefined {
    if (this.isClosed || !this.clock.hasReached(this.time)) return super.poll()
    this.hasFired = true
    this.takers.wakeAll([OK, NIL])
    this.close()
    return [OK, NIL]
  }

  override receive(): Settled {
    return after(select([this]), (answer) => many(valuesOf(answer).filter((_, index) => index !== 1))) as Settled
  }
}

/** `(ok: channel values*)` from the first that has a putter, or `none:` once all are closed. */
export function select(channels: readonly Channel[]): Settled {
  const fiber = currentFiber()
  spend(4 * channels.length)
  for (const channel of channels) {
    fiber.run?.noteUseOf(channel.madeBy)
    // A deadline that has passed stays passed, or a loop would go on to wait for ever.
    const hasPassed = channel instanceof TimerChannel && channel.hasFired && channels.some(({ isClosed }) => !isClosed)
    const taken = hasPassed ? [OK, NIL] : channel.poll()
    if (taken?.[0] === OK) return many(from(channel, taken))
  }
  const open = channels.filter((channel) => !channel.isClosed)
  if (open.length === 0) return NONE

  allocate(SIZE.record * open.length)
  const timers = open.filter((channel) => channel instanceof TimerChannel)
  if (timers.length > 0) {
    currentRun().waitOutside(() => {
      const cancels = timers.map((timer) => timer.clock.at(timer.time, () => timer.poll()))
      return () => cancels.forEach((cancel) => cancel())
    })
  }
  return fiber.waitIn(new Selection(fiber, open))
}

/** It is not metered, since the putter has gone on by now. Making `taken` was charged as much. */
function from(channel: Channel, taken: readonly Value[]): Value[] {
  return ([OK, channel] as Value[]).concat(taken.slice(1))
}

/**
 * A fiber can be in only one queue. So it waits in this one, and a stand-in for it waits among the takers of each
 * channel. When the fiber leaves, all the stand-ins are removed.
 */
class Selection extends Queue {
  private readonly standIns: readonly Waiter[]
  private openCount: number

  constructor(fiber: Fiber, channels: readonly Channel[]) {
    super(channels.some(({ takers }) => takers.isHosts))
    this.openCount = channels.length
    let timerCount = channels.filter((channel) => channel instanceof TimerChannel).length
    this.standIns = channels.map((channel) => {
      const standIn = waiterThat(
        (taken, origin) => {
          if (taken[0] === OK)
            this.shift()?.wake(
              from(channel, taken),
              origin && { takeBack: (values) => origin.takeBack(values.slice(1)) },
            )
          else if (--this.openCount === 0) this.shift()?.wake(taken)
          else if (channel instanceof TimerChannel && --timerCount === 0) fiber.cancelWait?.()
        },
        [],
        fiber,
      )
      channel.takers.add(standIn)
      return standIn
    })
  }

  override remove(waiter: Waiter): void {
    super.remove(waiter)
    for (const standIn of this.standIns) standIn.queue?.remove(standIn)
  }
}
