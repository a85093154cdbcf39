// The differences from cgab 0.1.4 that a program could depend on. It uses only what the package
// exports, so it is also an example of an extension that wraps builtins.

import { fromJS } from '../interop/convert.js'
import { pure } from '../interop/purity.js'
import { message, tuple } from '../interop/results.js'
import { takes } from '../values/parameters.js'
import { types, type Receiver } from '../values/types.js'
import type { Value } from '../values/value.js'
import type { Gab, Method } from './gab.js'

/**
 * An extension for programs written for cgab 0.1.4. Only `$` is a placeholder, so `$!` prints its `!`; a record's `pop`
 * has no status; `take` moves the last pair into the gap; and `as\number` and `as\integer` answer a bare number.
 */
export function cgabCompat(gab: Gab): void {
  const def = <For extends Receiver>(name: string, type: For, method: Method<For>): void =>
    gab.def(name, type, pure(method))
  /** The builtin as a block, which takes the receiver as its first argument. */
  const builtin = (name: string, receiver: Value): Value => gab.send(message(name), 'at', receiver)[1]

  for (const name of ['sprintf', 'printf', 'panicf']) {
    const fill = builtin(name, '')
    def(name, types.string, (self, ...args) =>
      tuple(
        ...gab.call(
          fill,
          self.replaceAll('$!', () => '$!!'),
          ...args,
        ),
      ),
    )
  }

  for (const name of ['as\\number', 'as\\integer']) {
    const parse = builtin(name, '')
    def(name, types.string, (self, ...args) => {
      const [status, value] = gab.call(parse, self, ...args)
      return status === message('ok') ? value : tuple(status, value)
    })
  }

  const pop = builtin('pop', fromJS([]))
  def('pop', types.record, (self) => tuple(...gab.call(pop, self).slice(1)))

  def(
    'take',
    types.record,
    takes([types.any], (self, key) => {
      const value = self.get(key)
      if (value === undefined) return tuple(self, null)
      const rest = self.without(key).keys()
      const pairs = [...self]
      const gap = pairs.findIndex(([each], index) => !Object.is(each, rest[index]))
      const last = pairs.pop() as [Value, Value]
      if (gap < pairs.length) pairs[gap] = last
      return tuple(new Map(pairs), value)
    }),
  )
}
