// The specializations that a host defines, with `def` and with `expose`.

import { receiverTypeOf } from '../builtins/define.js'
import { Native, type ReceiverType, type VariadicFunction } from '../runtime/blocks.js'
import { Box } from '../values/box.js'
import { check, Checked } from '../values/parameters.js'
import { BoxType, type Receiver } from '../values/types.js'
import { callHost, callPlain, type PlainFunction } from './convert.js'

/** The specialization for a function given to `def`. It takes Gab values, but a box of its own type unwrapped. */
export function specFor(receiver: Receiver, method: PlainFunction | Checked<unknown, unknown>): Native {
  const box = receiver instanceof BoxType ? receiver : undefined
  const body = (method instanceof Checked ? method.body : method) as PlainFunction
  const variadic: VariadicFunction = (self, args) => {
    const taken =
      method instanceof Checked
        ? method.parameters.map((parameter, index) => check(parameter, args[index], index + 1))
        : args.map((arg) => (box?.test(arg) ? arg.content : arg))
    return callHost(body, [box ? box.unwrap(self) : self, ...taken], [self, ...args])
  }
  return new Native({ variadic }, { receiverType: receiverTypeOf(receiver) })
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
  return new Native({ variadic: (self, args) => callPlain(read, (self as Box).content, args) }, { receiverType })
}
