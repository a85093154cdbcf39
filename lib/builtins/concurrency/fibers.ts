// What fibers and channels answer.

import { allocate, SIZE } from '../../base/meter.js'
import { after } from '../../runtime/continuation.js'
import { append, many, SUSPEND, valuesOf, type Result } from '../../runtime/machine.js'
import { Channel } from '../../scheduler/channel.js'
import type { Fiber } from '../../scheduler/fiber.js'
import { select, TimerChannel } from '../../scheduler/select.js'
import { currentFiber, currentRun } from '../../scheduler/thread.js'
import { sleep } from '../../scheduler/waits.js'
import { bool, NIL, NONE, OK } from '../../values/message.js'
import { check, parameter, takes } from '../../values/parameters.js'
import { types, type Type } from '../../values/types.js'
import { define, IMPURE, IMPURE_FALLBACK, variadic } from '../define.js'
import { Channels, Fibers } from '../names.js'

export const aDuration = parameter<number>(
  'a number of milliseconds',
  (value) => typeof value === 'number' && !Number.isNaN(value),
)

export const fiberBuiltins = [
  ...define(Fibers, IMPURE, {
    /** Queues a fiber that calls `f`. */
    'make(f(values*) values*) => fiber': variadic((_self, args) => {
      const block = check(types.block, args[0], 1)
      const rest = args.slice(1)
      allocate(SIZE.slot * rest.length)
      return currentRun().spawn(block, rest)
    }),
    /** Parks the caller. It needs an async run. */
    'sleep(ms) => nil:': takes([aDuration], (_self, ms) => after(sleep(ms), () => NIL)),
  }),

  ...define(types.fiber as Type<Fiber>, IMPURE, {
    /** Waits for a fiber's values, or its panic. It never catches a limit or an abort. */
    'await => ok: values* | err: string': (self) => self.await(),
    /** Whether a fiber has ended. */
    'is\\done => boolean': (self) => bool(self.outcome !== undefined),
  }),

  ...define(types.fiber as Type<Fiber>, IMPURE_FALLBACK, {
    /** Ends a fiber where it is, and frees what it held. Its `await` answers `(err: 'Cancelled')`. Fibers that it made go on. @ours */
    'cancel => nil:': (self) => {
      self.cancel()
      return self === currentFiber() ? SUSPEND : NIL
    },
  }),

  ...define(Channels, IMPURE_FALLBACK, {
    /** Takes from one channel only: the first that has a putter. It answers `none:` once all are closed. @ours */
    'select(channel:channel channels:channel*) => ok: channel values* | none:': variadic((_self, channels) =>
      select(
        (channels.length > 0 ? channels : [undefined]).map((channel, index) =>
          check(types.channel as Type<Channel>, channel, index + 1),
        ),
      ),
    ),
    /** A channel that gives `nil:` after that long, and closes; beside open channels, `select` goes on finding it ready. Waiting on it needs an async run. @ours */
    'after(ms) => channel': takes([aDuration], (_self, ms) => {
      allocate(2 * SIZE.record)
      const { id, interpreter } = currentRun()
      return new TimerChannel(id, interpreter.clock, ms)
    }),
  }),

  ...define(Channels, IMPURE, {
    /** A channel, with no buffer. Waiters are served in order. */
    'make => channel': () => {
      allocate(2 * SIZE.record)
      return new Channel(currentRun().id)
    },
  }),

  ...define(types.channel as Type<Channel>, IMPURE, {
    /** Waits for a taker. */
    '<!(values*) => self': variadic((self, values) => self.send(values)),
    /** Waits for a putter. */
    '>! => ok: values* | none:': (self) => self.receive(),
    /** Wakes everyone: takers get `none:`, and putters go on. */
    'close => nil:': (self) => {
      self.close()
      return NIL
    },
    /** Whether a channel is closed. */
    'is\\closed => boolean': (self) => bool(self.isClosed),
    /** Whether it is not. */
    'is\\open => boolean': (self) => bool(!self.isClosed),
    /** Whether a putter waits. */
    'is\\full => boolean': (self) => bool(!self.putters.isEmpty),
    /** Whether no putter waits. */
    'is\\empty => boolean': (self) => bool(self.putters.isEmpty),

    /** @unlisted Takes from the channel. */
    'seq\\init => ok: nil: values* | none:': nextStep,
    /** @unlisted Takes from the channel. */
    'seq\\next(cursor?) => ok: nil: values* | none:': nextStep,
  }),
]

/** A channel needs no cursor, so it is `nil:`. */
function nextStep(channel: Channel): Result {
  return after(channel.receive(), (answer) =>
    answer === NONE ? NONE : many(append([OK, NIL], valuesOf(answer).slice(1))),
  )
}
