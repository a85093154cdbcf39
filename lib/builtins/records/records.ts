// What records answer. Each message here hides a key of the same name, so a new one must be a fallback.

import { mismatch, panic } from '../../base/errors.js'
import { spend } from '../../base/meter.js'
import { explainMissingKey } from '../../hints/misses.js'
import { KEEPS_ITEMS, READS_SIZE } from '../../runtime/builtin.js'
import { call } from '../../runtime/calls.js'
import { after, afterWork, hold, resumable, type Steps } from '../../runtime/continuation.js'
import { append, firstOf, found, many, SUSPEND, type Result, type Settled } from '../../runtime/machine.js'
import type { Block } from '../../values/handles.js'
import { bool, NIL, NONE } from '../../values/message.js'
import { optional, takes } from '../../values/parameters.js'
import { joinedRows, joiningLists, lastPair, merging, shortSlice, slicingRecord } from '../../values/record/changes.js'
import { buildingRecord, EMPTY, GabRecord, isTable, listOf, recordOfShape } from '../../values/record/record.js'
import type { Shape } from '../../values/record/shape.js'
import { brief } from '../../values/show.js'
import { types, type Parameter } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerOk, define, endingInBlock, PURE, PURE_FALLBACK, variadic } from '../define.js'
import { Lists, Records } from '../names.js'
import { SLICE, sliceBounds } from '../scalars/slicing.js'
import { refuseWrongKindInPath, refuseWrongKindOfKey } from '../strict.js'
import { sortRecord } from './sorting.js'

const anotherRecord: Parameter<GabRecord> = {
  description: types.record.description,
  hint: 'to add one value, use push; to move the end of a range, use parentheses: 0 -> (n + 1)',
  read: (value) => types.record.read(value),
}

export const recordBuiltins = [
  ...define(types.record, PURE, {
    /** The number of pairs. */
    'len => number': { access: READS_SIZE, body: (self: GabRecord) => self.size },
    /** Whether it has no pairs. */
    'is\\empty => boolean': { access: READS_SIZE, body: (self: GabRecord) => bool(self.size === 0) },
    /** Whether its keys are 0, 1, 2 … in order. */
    'is\\list => boolean': (self) => bool(self.isList),
    /** Whether it is no list. */
    'is\\dict => boolean': (self) => bool(!self.isList),
    /** Its keys. */
    'keys => list': (self) => listOf(self.keyList()),
    /** Its values. */
    'vals => [item]': (self) => (self.isList && self.size > 0 && !isTable(self) ? self : listOf(self.valueList())),
    /** Its values, as a tuple. */
    '* => values*': (self) => many(append([], self.valueList())),
    /** Its keys and values in turn, as a tuple. */
    '** => values*': (self) => many(append([], self.keysAndValues())),

    /** The value under `key`: `record.(key)`. It panics if there is none. */
    '(key) => value': {
      guards: { '0.2': refuseWrongKindOfKey },
      access: { reads: 'key', answers: 'itself', isRequired: true },
      body: takes([types.any], (self, key) => self.get(key) ?? missingKey(self, key)),
    },
    /** Whether it has that key. */
    'has(key) => boolean': {
      guards: { '0.2': refuseWrongKindOfKey },
      access: { reads: 'key', answers: 'nothing' },
      body: takes([types.any], (self, key) => bool(self.has(key))),
    },
    /** The value under `key`. */
    'at(key) => ok: value | none:': {
      guards: { '0.2': refuseWrongKindOfKey },
      access: { reads: 'key', answers: 'other' },
      body: takes([types.any], (self, key) => found(self.get(key))),
    },
    /** The same, down through nested records. */
    'at_via(keys*) => ok: value | none:': {
      yieldsToKey: true,
      guards: { '0.2': refuseWrongKindInPath(0) },
      access: { reads: 'path', answers: 'other' },
      body: variadic((self, path) => {
        spend(path.length)
        return found(
          path.reduce<Value | undefined>(
            (inner, key) => (inner instanceof GabRecord ? inner.get(key) : undefined),
            self,
          ),
        )
      }),
    },

    /** With `value` under `key`. */
    'put(key value) => record': { guards: { '0.2': refuseWrongKindOfKey }, body: takes([types.any, types.any], put) },
    /** With what `f` makes of the old value, or of `nil:`. */
    'put_by(key f(value)) => record': {
      guards: { '0.2': refuseWrongKindOfKey },
      body: takes([types.any, types.block], (self, key, block) => {
        const answer = call(block, self.get(key) ?? NIL)
        return answer === SUSPEND
          ? after(answer, (late) => put(self, key, firstOf(late)))
          : put(self, key, firstOf(answer))
      }),
    },
    /** `put`, down through nested records. It makes them where there are none. */
    'put_via(key keys* value) => record': {
      guards: { '0.2': refuseWrongKindInPath(1) },
      body: variadic((self, args) => putVia(self, args.slice(0, -1), () => args[args.length - 1])),
    },
    /** `put_by`, down through nested records. */
    'put_via_by(key keys* f(value)) => record': {
      guards: { '0.2': refuseWrongKindInPath(1) },
      body: endingInBlock((self, path, block) => putVia(self, path, (old) => call(block, old))),
    },

    /** With each value under the length before it. */
    'push(values*) => record': { yieldsToKey: true, body: variadic(push) },
    /** `push`, for one value. */
    'cons(value) => record': takes([types.any], (self, value) => put(self, self.size, value)),
    /** The record without its last pair, and that pair. */
    'pop => ok: record value key | none: record': (self) => {
      const last = lastPair(self)
      return last
        ? afterWork(self.removing(last[0], true), (rest) => answerOk(rest, last[1], last[0]))
        : many([NONE, self])
    },
    /** The record without `key`, and its value or `nil:`. The other keys stay as they are, so a list may stop being one. */
    'take(key) => record value': {
      guards: { '0.2': refuseWrongKindOfKey },
      body: takes([types.any], (self, key) =>
        afterWork(self.removing(key), (rest) => many([rest, self.get(key) ?? NIL])),
      ),
    },

    /** Two lists joined; otherwise merged, with the right side winning. */
    '+(other) => record': takes([anotherRecord], combine),
    /** A part, by position. A list is renumbered. */
    'slice(from? end) => record': takes(SLICE, (self, first, second) => {
      const [from, end] = sliceBounds(first, second, self.size)
      return shortSlice(self, from, end) ?? resumable(slicingRecord(self, from, end))
    }),
    /** A stable sort by `<`, of a list by its values and of another record by its keys. `f` gives what to compare. Messages go by name, and `nan` and `nil:` last. */
    'sort(f(item)?) => record': {
      access: KEEPS_ITEMS,
      body: takes([optional(types.block, null)], (self, by) => resumable(sortRecord(self, by, false))),
    },
  }),

  ...define(Records, PURE, {
    /** A record of keys and values in turn. */
    'make(entries*) => record': variadic((_self, entries) => resumable(buildingRecord(entries))),
    /** A record of that shape, with what `f` makes of each key. */
    'make\\from(shape f(key)) => record': takes([types.shape, types.block], (_self, shape, block) =>
      resumable(makeFrom(shape, block)),
    ),
  }),
  ...define(Lists, PURE_FALLBACK, {
    /** A list of the values. */
    'make(values*) => list': variadic((_self, values) => listOf(values)),
  }),
]

function missingKey(record: GabRecord, key: Value): never {
  throw panic(`${brief(record)} has no key ${brief(key)}`, explainMissingKey(record.preview(), key))
}

/** `put`, for a record whose first change may take long. */
function put(record: GabRecord, key: Value, value: Value): Result {
  return record.isSlowToChange
    ? afterWork(record.becomingEditable(), () => record.with(key, value))
    : record.with(key, value)
}

function push(record: GabRecord, values: readonly Value[]): Result {
  if (values.length === 1) return put(record, record.size, values[0])
  if (record.isList) return resumable(joiningLists(record, listOf(values)))
  return values.reduce<GabRecord>((grown, value) => slowPut(grown, grown.size, value), record)
}

function combine(left: GabRecord, right: GabRecord): Result {
  if (left.isList && right.isList) return joinedRows(left, right) ?? resumable(joiningLists(left, right))
  return left.size === 0 ? right : resumable(merging(left, right))
}

/** A put in a loop, where no call pays for it. */
function slowPut(record: GabRecord, key: Value, value: Value): GabRecord {
  spend(4)
  return record.with(key, value)
}

/** Goes down `path`, making records where there are none. `change` gets the old value there, and answers the new. */
function putVia(root: GabRecord, path: readonly Value[], change: (old: Value) => Settled): Result {
  if (path.length === 0) throw mismatch('needs at least one key before its last argument')
  const records = [root]
  for (let index = 0; index < path.length - 1; index++) {
    const inner = records[index].get(path[index]) ?? EMPTY
    if (!(inner instanceof GabRecord))
      throw panic(`cannot put a key into ${brief(inner)}, which is under ${brief(path[index])} and is no record`)
    records.push(inner)
  }
  const answer = change(records[path.length - 1].get(path[path.length - 1]) ?? NIL)
  return answer === SUSPEND
    ? after(answer, (late) => putAll(records, path, firstOf(late)))
    : putAll(records, path, firstOf(answer))
}

function putAll(records: readonly GabRecord[], path: readonly Value[], value: Value): Result {
  const slow = records.find((record) => record.isSlowToChange)
  if (slow) return afterWork(slow.becomingEditable(), () => putAll(records, path, value))
  for (let index = records.length - 1; index >= 0; index--) value = slowPut(records[index], path[index], value)
  return value
}

function* makeFrom(shape: Shape, block: Block): Steps {
  const values = yield* hold<Value[]>([])
  for (const key of shape.keyList) values.push((yield call(block, key))[0] ?? NIL)
  return recordOfShape(shape, values)
}
