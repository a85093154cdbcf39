// What records answer. Each message here hides a key of the same name, so a new one belongs in general.ts.

import { mismatch, panic } from '../../base/errors.js'
import { spend } from '../../base/meter.js'
import { call } from '../../runtime/calls.js'
import { append, firstOf, many, type Result } from '../../runtime/machine.js'
import { after, resumable, type Steps } from '../../runtime/pending.js'
import type { Block } from '../../values/handles.js'
import { bool, NIL, NONE } from '../../values/message.js'
import { optional, takes } from '../../values/parameters.js'
import { appendAll, concatLists, EMPTY, GabRecord, listOf, recordOf, sliceList } from '../../values/record.js'
import type { Shape } from '../../values/shape.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, endingInBlock, found, ok, variadic } from '../define.js'
import { Records } from '../names.js'
import { slicing } from '../scalars/slicing.js'
import { sortRecord } from './sorting.js'

export const recordBuiltins = [
  ...define(types.record, {
    /** The number of pairs. */
    'len => number': (self) => self.size,
    /** Whether it has no pairs. */
    'is\\empty => boolean': (self) => bool(self.size === 0),
    /** Whether its keys are 0, 1, 2 … in order. */
    'is\\list => boolean': (self) => bool(self.isList),
    /** Whether it is no list. */
    'is\\dict => boolean': (self) => bool(!self.isList),
    /** Its keys. */
    'keys => list': (self) => listOf(self.keys()),
    /** Its values. */
    'vals => [item]': (self) => (self.isList ? self : listOf(self.values())),
    /** Its values, as a tuple. */
    '* => values*': (self) => many(append([], self.values())),
    /** Its keys and values in turn, as a tuple. */
    '** => values*': (self) => many(append([], self.keysAndValues())),

    /** The value under `key`: `record.(key)`. It panics if there is none. */
    '(key) => value': takes([types.any], (self, key) => self.get(key) ?? missingKey(self, key)),
    /** Whether it has that key. */
    'has(key) => boolean': takes([types.any], (self, key) => bool(self.has(key))),
    /** The value under `key`. */
    'at(key) => ok: value | none:': takes([types.any], (self, key) => found(self.get(key))),
    /** The same, down through nested records. */
    'at_via(keys*) => ok: value | none:': variadic((self, path) => {
      spend(path.length)
      return found(
        path.reduce<Value | undefined>((inner, key) => (inner instanceof GabRecord ? inner.get(key) : undefined), self),
      )
    }),

    /** With `value` under `key`. */
    'put(key value) => record': takes([types.any, types.any], (self, key, value) => self.with(key, value)),
    /** With what `f` makes of the old value, or of `nil:`. */
    'put_by(key f(value)) => record': takes([types.any, types.block], (self, key, block) => putBy(self, [key], block)),
    /** `put`, down through nested records. It makes them where there are none. */
    'put_via(key keys* value) => record': variadic((self, args) =>
      putVia(self, args.slice(0, -1), (_old, put) => put(args[args.length - 1])),
    ),
    /** `put_by`, down through nested records. */
    'put_via_by(key keys* f(value)) => record': endingInBlock(putBy),

    /** With each value under the length before it. */
    'push(values*) => record': variadic(push),
    /** `push`, for one value. */
    'cons(value) => record': takes([types.any], (self, value) => self.with(self.size, value)),
    /** The record without its last pair, and that pair. */
    'pop => ok: record value key | none: record': (self) => {
      const last = self.lastEntry()
      return last ? ok(self.without(last[0]), last[1], last[0]) : many([NONE, self])
    },
    /** The record without `key`, and its value or `nil:`. The other keys stay as they are, so a list may stop being one. */
    'take(key) => record value': takes([types.any], (self, key) => many([self.without(key), self.get(key) ?? NIL])),

    /** Two lists joined; otherwise merged, with the right side winning. */
    '+(other) => record': takes([types.record], (self, other) =>
      self.isList && other.isList ? concatLists(self, other) : merge(self, other),
    ),
    /** A part, by position. A list is renumbered. */
    'slice(from? end) => record': slicing(
      (self) => self.size,
      (self, from, end) => {
        return self.isList ? sliceList(self, from, end) : recordOf(self.keysAndValues().slice(2 * from, 2 * end))
      },
    ),
    /** A stable sort by `<`, of a list by its values and of another record by its keys. `f` gives what to compare. */
    'sort(f(item)?) => record': takes([optional(types.block, null)], (self, by) => resumable(sortRecord(self, by))),
  }),

  ...define(Records, {
    /** A record of keys and values in turn. */
    'make(entries*) => record': variadic((_self, entries) => recordOf(entries)),
    /** A record of that shape, with what `f` makes of each key. */
    'make\\from(shape f(key)) => record': takes([types.shape, types.block], (_self, shape, block) =>
      resumable(makeFrom(shape, block)),
    ),
  }),
]

function missingKey(record: GabRecord, key: Value): never {
  throw panic(`${brief(record)} has no key ${brief(key)}`, 'at: answers none: for a missing key, where this panics')
}

function push(record: GabRecord, values: readonly Value[]): GabRecord {
  if (values.length === 1) return record.with(record.size, values[0])
  if (record.isList) return appendAll(record, values)
  return values.reduce<GabRecord>((grown, value) => slowPut(grown, grown.size, value), record)
}

function merge(left: GabRecord, right: GabRecord): GabRecord {
  if (left.size === 0) return right
  let merged = left
  for (const [key, value] of right) merged = slowPut(merged, key, value)
  return merged
}

/** A put in a loop, where no call pays for it. */
function slowPut(record: GabRecord, key: Value, value: Value): GabRecord {
  spend(4)
  return record.with(key, value)
}

function putBy(record: GabRecord, path: readonly Value[], block: Block): Result {
  return putVia(record, path, (old, put) => after(call(block, old), (answer) => put(firstOf(answer))))
}

/** Goes down `path`, making records where there are none. `change` gets the old value there, and a way to put the new one. */
function putVia(
  root: GabRecord,
  path: readonly Value[],
  change: (old: Value, put: (value: Value) => Value) => Result,
): Result {
  if (path.length === 0) throw mismatch('needs at least one key before its last argument')
  const records = [root]
  for (const key of path.slice(0, -1)) {
    const inner = records[records.length - 1].get(key) ?? EMPTY
    if (!(inner instanceof GabRecord))
      throw panic(`cannot put a key into ${brief(inner)}, which is under ${brief(key)} and is no record`)
    records.push(inner)
  }
  const old = records[path.length - 1].get(path[path.length - 1]) ?? NIL
  return change(old, (value) =>
    records.reduceRight((inner, record, index) => slowPut(record, path[index], inner), value),
  )
}

function* makeFrom(shape: Shape, block: Block): Steps {
  const values: Value[] = []
  for (const key of shape.keyList) values.push((yield call(block, key))[0] ?? NIL)
  return shape.make(values)
}
