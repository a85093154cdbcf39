// The names that a durable run's script has beside its interpreter's own: the steps, and `Events`.

import { define, IMPURE } from '../builtins/define.js'
import type { Gab } from '../host/gab.js'
import { Native } from '../runtime/blocks.js'
import type { Result } from '../runtime/machine.js'
import { intern, NIL, type Message } from '../values/message.js'
import { parameter, takes } from '../values/parameters.js'
import { types } from '../values/types.js'
import type { Value } from '../values/value.js'

export interface Handlers {
  callStep(name: string, args: readonly Value[]): Result
  waitForEvent(name: string): Result
}

const Events = intern('events')
const aName = parameter<string | Message>(
  'a string or a message',
  (name) => typeof name === 'string' || types.message.test(name),
)

/** An interpreter that only checks sources needs no `handlers`. */
export function bindGlobals(gab: Gab, stepNames: readonly string[], handlers?: Handlers): void {
  const { interpreter } = gab
  interpreter.definitions.defineBuiltins(
    define(Events, IMPURE, {
      /** @unlisted In a durable run: waits for the next event of that name, and answers its value. @ours */
      'wait(name) => value': takes(
        [aName],
        (_self, name) => handlers?.waitForEvent(typeof name === 'string' ? name : name.name) ?? NIL,
      ),
    }),
  )
  const stepNamed = (name: string): Native =>
    new Native({ variadic: (_self, args) => handlers?.callStep(name, args) ?? NIL }, { realm: interpreter })
  gab.addGlobals({ ...Object.fromEntries(stepNames.map((name) => [name, stepNamed(name)])), Events })
}
