// The specializations that a host defines, with `def` and with `expose`.

import { mismatch } from '../base/errors.js'
import { upTo } from '../base/strictness.js'
import { receiverTypeOf } from '../builtins/define.js'
import { Native, type ReceiverType, type VariadicFunction } from '../runtime/blocks.js'
import { currentInterpreter } from '../scheduler/thread.js'
import { Box } from '../values/box.js'
import { LongInteger } from '../values/long-integer.js'
import { check, Checked } from '../values/parameters.js'
import { brief } from '../values/show.js'
import { BoxType, types, type Receiver } from '../values/types.js'
import type { Value } from '../values/value.js'
import { callHost, callPlain, type PlainFunction } from './convert.js'

/** The specialization for a function given to `def`. It takes Gab values, but a box of its own type unwrapped. */
export function specFor(receiver: Receiver, method: PlainFunction | Checked<unknown, unknown>): Native {
  const box = receiver instanceof BoxType ? receiver : undefined
  const body = (method instanceof Checked ? method.body : method) as PlainFunction
  const variadic: VariadicFunction = (self, args) => {
    if (receiver === types.number) refuseRounding(self)
    if (method instanceof Checked)
      method.parameters.forEach((parameter, index) => parameter === types.number && refuseRounding(args[index]))
    const taken =
      method instanceof Checked
        ? method.parameters.map((parameter, index) => check(parameter, args[index], index + 1))
        : args.map((arg) => (box?.test(arg) ? box.unwrap(arg) : arg))
    return callHost(
      body,
      [box ? box.unwrap(self) : receiver === types.number ? types.number.read(self) : self, ...taken],
      [self, ...args],
    )
  }
  return new Native({ variadic }, { receiverType: receiverTypeOf(receiver), hostCode: body })
}

/** A function that asks for a number gets a long integer's nearest double, which a strict interpreter does not allow. */
function refuseRounding(value: Value | undefined): void {
  if (!(value instanceof LongInteger)) return
  if (upTo(currentInterpreter().options.strict, { '0.3': true }).length > 0)
    throw mismatch(
      `would lose digits of ${brief(value)}`,
      'the host can take it as types.any, of which toJS gives a bigint',
    )
}

/** The specialization that reads a field of an exposed instance, or calls its method. */
export function memberSpec(name: string, prototype: object): Native {
  const read = function (this: Record<string, unknown>, ...args: unknown[]): unknown {
    const member = this[name]
    return typeof member === 'function' ? Reflect.apply(member, this, args) : member
  }
  const receiverType: ReceiverType = {
    description: 'an instance of the class that exposes it',
    test: (value) => value instanceof Box && value.type.lineage.includes(prototype),
  }
  return new Native(
    { variadic: (self, args) => callPlain(read, (self as Box).content, args) },
    { receiverType, hostCode: prototype },
  )
}
