// Compiled against the built package by spec/docs. Each line marked as an error must be one.

import {
  boxType,
  fromJS,
  Gab,
  message,
  optional,
  takes,
  types,
  type Binary,
  type GabRecord,
  type Message,
  type Value,
} from 'gab-lang'

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false

/** `is<T>()(value)` compiles only if the type of `value` is exactly `T`. */
const is =
  <Expected>() =>
  <Actual>(_value: Actual, ..._proof: Same<Expected, Actual> extends true ? [] : [never]) => {}

interface User {
  name: string
}

const gab = new Gab()
const Users = boxType<User>('app\\user')

gab.def('a', types.string, (self) => is<string>()(self))
gab.def('a', types.any, (self, argument) => [is<Value>()(self), is<Value>()(argument)])
gab.def('a', message('m'), (self) => is<Message>()(self))
gab.def('a', (fromJS({ a: 1 }) as GabRecord).shape, (self) => is<GabRecord>()(self))
gab.def('a', Users, async (self) => is<User>()(self))
gab.defmodule([types.string, types.binary], { a: (self) => is<string | Binary>()(self) })
gab.def(
  'a',
  types.number,
  takes([Users, optional(types.string, null)], (self, user, text) => [
    is<number>()(self),
    is<User>()(user),
    is<string | null>()(text),
  ]),
)
gab.defmodule(Users, { a: takes([types.record], (self, record) => [is<User>()(self), is<GabRecord>()(record)]) })
is<unknown>()(gab.compile('1').eval())
is<Value[]>()(gab.run('1'))

class Parcel {
  kg = 1
}
gab.expose(Parcel, ['kg'])
const typed = gab.compile<{ user: User }>('user.name', { params: ['user'] })
typed.eval({ user: { name: 'Ann' } })
gab.compile('user', { params: ['user'] }).eval({ user: 1, more: 2 })

export function misuses() {
  // @ts-expect-error a parcel has no such field
  gab.expose(Parcel, ['kilos'])
  // @ts-expect-error the param is misspelt
  gab.compile<{ user: User }>('usr', { params: ['usr'] })
  // @ts-expect-error so is this one
  typed.eval({ usr: { name: 'Ann' } })
  // @ts-expect-error and this is missing
  typed.eval()
  // @ts-expect-error a number is no string
  gab.def('a', types.number, (self: string) => self)
  // @ts-expect-error an unchecked argument may be anything
  gab.def('a', types.number, (self, other: number) => self + other)
  // @ts-expect-error takes was told of one argument
  takes([types.number], (_self, _first, second: number) => second)
  // @ts-expect-error a type is not its name
  gab.def('a', 'string', () => 1)
  // @ts-expect-error the box holds users
  Users.wrap({ id: 1 })
  // @ts-expect-error there is no such limit
  gab.eval('1', { limits: { seconds: 1 } })
  // @ts-expect-error a script's bindings come first
  gab.compile('1').eval({}, { bindings: {} })
  // @ts-expect-error the inner interpreter is not public
  void gab.interpreter
}
