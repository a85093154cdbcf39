// Reading records by name, where a key may be missing, or be a string in one record and a message in the next.

import { spend } from '../../base/meter.js'
import { twinOf } from '../../hints/misses.js'
import { call } from '../../runtime/calls.js'
import { after, afterWork, hold, resumable, type Steps } from '../../runtime/continuation.js'
import { firstOf, type Result } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { Box } from '../../values/box.js'
import { ForeignType } from '../../values/foreign.js'
import type { Block } from '../../values/handles.js'
import { aNumber } from '../../values/long-integer.js'
import { bool, Message, NIL } from '../../values/message.js'
import { check, parameter, takes } from '../../values/parameters.js'
import { asTable, GabRecord, isTable, keyedRow, listOf, RecordBuilder } from '../../values/record/record.js'
import { asText } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE_FALLBACK, unlessMissingKey, variadic, type Traits } from '../define.js'
import { comparingLoosely } from './loose-equality.js'

const aRecordOrNil = parameter('a record or nil:', (value) => value instanceof GabRecord || value === NIL)

const WITH_ARGUMENTS: Traits = {
  ...PURE_FALLBACK,
  fallbackFor: (value, isBare) => !isBare && aRecordOrNil.read(value) !== undefined,
}

export const lookupBuiltins = [
  ...define(aRecordOrNil, WITH_ARGUMENTS, {
    /** The value down these keys, or `nil:`. A string finds a message key, a message a string key, and a number either with its digits; the exact key wins. @ours */
    'get(key keys*) => value': {
      access: { reads: 'path', answers: 'itself', findsEitherKind: true },
      body: variadic((self, path) => {
        check(types.any, path[0], 1)
        return valueUnder(self, path, 0)
      }),
    },
  }),
  ...define(types.record, unlessMissingKey(types.record), {
    /** A record of those of the keys that it has, in that order. They are found as by `get`. @ours */
    'pick(key keys*) => record': variadic(pick),
    /** The same keys, with what `f` makes of each value. @ours */
    'map_vals(f(item key)) => record': takes([types.block], (self, block) => resumable(mapValues(self, block))),
  }),
  ...define(types.any, unlessMissingKey(types.any), {
    /** As `==`, but the order of keys counts only in lists, at any depth. @ours */
    'same_as(other) => boolean': takes([types.any], (self, other) =>
      afterWork(comparingLoosely(self, other, false), bool),
    ),
  }),
]

/** The key of `record` that `key` finds. */
function keyFor(record: GabRecord, key: Value): Value | undefined {
  spend(1)
  if (record.has(key)) return key
  return record.isList ? undefined : otherSpellingsOf(key).find((other) => record.has(other))
}

/** The host's objects have messages for keys, and JSON has strings, even where the keys are numbers. */
export function otherSpellingsOf(key: Value): Value[] {
  const digits = aNumber.test(key) ? asText(key) : undefined
  return digits === undefined ? [twinOf(key) ?? key] : [twinOf(digits) as Value, digits]
}

function valueUnder(root: Value, path: readonly Value[], start: number): Result {
  let value = root
  for (let index = start; index < path.length; index++) {
    const key = path[index]
    // A host's instance may well have the field, so `nil:` would be a guess: it is asked.
    const name =
      value instanceof Box && value.type instanceof ForeignType && (typeof key === 'string' ? twinOf(key) : key)
    if (name instanceof Message)
      return after(ask(value, name), (answer) => valueUnder(firstOf(answer), path, index + 1))
    const found = value instanceof GabRecord ? keyFor(value, key) : undefined
    if (found === undefined) return NIL
    value = (value as GabRecord).get(found) as Value
  }
  return value
}

function pick(record: GabRecord, keys: readonly Value[]): Value {
  const picked = new RecordBuilder()
  for (const wanted of keys) {
    const key = keyFor(record, wanted)
    if (key !== undefined) picked.set(key, record.get(key) as Value)
  }
  return picked.finish()
}

function* mapValues(record: GabRecord, block: Block): Steps {
  if (record.size === 0) return record
  const values = yield* hold<Value[]>([])
  for (const [key, value] of record) values.push((yield call(block, value, key))[0] ?? NIL)
  if (!record.isList) return keyedRow(record.fullLayout, values)
  return isTable(record) ? asTable(listOf(values)) : listOf(values)
}
