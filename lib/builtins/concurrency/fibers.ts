// What fibers and channels answer.

import { allocate, SIZE, spend } from '../../base/meter.js'
import { tailCall } from '../../runtime/calls.js'
import { append, many, valuesOf, type Result } from '../../runtime/machine.js'
import { after } from '../../runtime/pending.js'
import { Channel } from '../../scheduler/channel.js'
import type { Fiber } from '../../scheduler/fiber.js'
import { currentRun } from '../../scheduler/thread.js'
import { sleep } from '../../scheduler/waits.js'
import { bool, NIL, NONE, OK } from '../../values/message.js'
import { check, parameter, takes } from '../../values/parameters.js'
import { types, type Type } from '../../values/types.js'
import { define, variadic } from '../define.js'
import { Channels, Fibers } from '../names.js'

const aDuration = parameter<number>(
  'a number of milliseconds',
  (value) => typeof value === 'number' && !Number.isNaN(value),
)

export const fiberBuiltins = [
  ...define(Fibers, {
    make: variadic((_self, args) => {
      const block = check(types.block, args[0], 1)
      const rest = args.slice(1)
      allocate(SIZE.fiber + SIZE.slot * rest.length)
      spend(4)
      return currentRun().spawn(() => tailCall(block, rest))
    }),
    sleep: takes([aDuration], (_self, ms) => after(sleep(ms), () => NIL)),
  }),

  ...define(types.fiber as Type<Fiber>, {
    await: (self) => self.await(),
    'is\\done': (self) => bool(self.outcome !== undefined),
  }),

  ...define(Channels, {
    make: () => {
      allocate(2 * SIZE.record)
      return new Channel(currentRun().id)
    },
  }),

  ...define(types.channel as Type<Channel>, {
    '<!': variadic((self, values) => self.send(values)),
    '>!': (self) => self.receive(),
    close: (self) => {
      self.close()
      return NIL
    },
    'is\\closed': (self) => bool(self.isClosed),
    'is\\open': (self) => bool(!self.isClosed),
    'is\\full': (self) => bool(!self.putters.isEmpty),
    'is\\empty': (self) => bool(self.putters.isEmpty),

    'seq\\init': nextStep,
    'seq\\next': nextStep,
  }),
]

/** A channel needs no cursor, so it is `nil:`. */
function nextStep(channel: Channel): Result {
  return after(channel.receive(), (answer) =>
    answer === NONE ? NONE : many(append([OK, NIL], valuesOf(answer).slice(1))),
  )
}
