// Making a new record of another's pairs.

import { mismatch } from '../../base/errors.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { call } from '../../runtime/calls.js'
import { hold, resumable, type Steps } from '../../runtime/continuation.js'
import type { Block } from '../../values/handles.js'
import { isTruthy, NIL } from '../../values/message.js'
import { check, takes } from '../../values/parameters.js'
import { asTable, GabRecord, isTable, listOf, RecordBuilder } from '../../values/record/record.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE_FALLBACK, unlessMissingKey, variadic } from '../define.js'
import { otherSpellingsOf } from './lookups.js'

export const rebuildingBuiltins = [
  ...define(types.record, unlessMissingKey(types.record), {
    /** Without these keys, be they strings or messages. It refuses a list, where `skip` leaves items out. @ours */
    'without(key keys*) => record': variadic((self, keys) => {
      check(types.any, keys[0], 1)
      if (isPlainList(self) && self.size > 0)
        throw mismatch(`leaves out keys, but got the list ${brief(self)}`, 'write list.skip(item => item == value)')
      return resumable(leavingOut(self, keys))
    }),
    /** The pairs whose value `f` likes. A list is renumbered. @ours */
    'filter_vals(f(item key)) => record': takes([types.block], (self, test) => resumable(filterValues(self, test))),
    /** The same values, under what `f` makes of each key. Of two under one key, the last wins. @ours */
    'map_keys(f(key item)) => record': takes([types.block], (self, block) => resumable(mapKeys(self, block))),
    /** Merged with `other`, which wins. Where both have a record with keys, those are merged too. Lists are replaced. @ours */
    'merge_deep(other) => record': takes([types.record], (self, other) => resumable(mergingDeep(self, other))),
  }),
  ...define(types.record, PURE_FALLBACK, {
    /** A list of `[key value]`. @ours */
    'to\\pairs => [list]': (self) => resumable(pairing(self)),
  }),
]

function isPlainList(record: GabRecord): boolean {
  return record.isList && !record.isEmptyObject && !isTable(record)
}

function* leavingOut(record: GabRecord, keys: readonly Value[]): Work<GabRecord> {
  const unwanted = new RecordBuilder()
  for (const key of keys) for (const spelling of [key, ...otherSpellingsOf(key)]) unwanted.set(spelling, NIL)
  const kept = new RecordBuilder()
  for (const [key, value] of record) {
    if (unwanted.layout.indexOf(key) < 0) kept.set(key, value)
    if (isPauseDue()) yield
  }
  return asTable(kept.finish())
}

function* filterValues(record: GabRecord, test: Block): Steps {
  const kept = yield* hold(new RecordBuilder())
  for (const [key, value] of record) if (isTruthy((yield call(test, value, key))[0] ?? NIL)) kept.set(key, value)
  return isPlainList(record) ? listOf(kept.row) : asTable(kept.finish())
}

function* mapKeys(record: GabRecord, block: Block): Steps {
  const mapped = yield* hold(new RecordBuilder())
  for (const [key, value] of record) mapped.set((yield call(block, key, value))[0] ?? NIL, value)
  return asTable(mapped.finish())
}

function* pairing(record: GabRecord): Work<GabRecord> {
  const pairs: Value[] = []
  for (const pair of record) {
    pairs.push(listOf(pair))
    if (isPauseDue()) yield
  }
  return listOf(pairs)
}

/** Two records that are being merged. */
interface Merge {
  readonly merged: RecordBuilder
  readonly rest: Iterator<[Value, Value]>
  /** Where the result goes in the merge around this one. */
  readonly position: number
}

/** It keeps a stack of its own, since records may nest deeper than the JS stack has room for. */
function* mergingDeep(left: GabRecord, right: GabRecord): Work<GabRecord> {
  const hasKeys = (value: Value | undefined): value is GabRecord => value instanceof GabRecord && !isPlainList(value)
  if (!hasKeys(left) || !hasKeys(right)) return right.size === 0 && hasKeys(left) ? left : right
  const open = [yield* beginning(left, right, 0)]
  for (;;) {
    const { merged, rest, position } = open[open.length - 1]
    const step = rest.next()
    if (step.done) {
      const record = asTable(merged.finish())
      open.pop()
      if (open.length === 0) return record
      open[open.length - 1].merged.row[position] = record
    } else {
      const [key, value] = step.value
      const place = merged.place(key)
      const old = merged.row[place] as Value | undefined
      if (hasKeys(old) && hasKeys(value)) open.push(yield* beginning(old, value, place))
      else merged.row[place] = value
    }
    if (isPauseDue()) yield
  }
}

function* beginning(left: GabRecord, right: GabRecord, position: number): Work<Merge> {
  const merged = new RecordBuilder()
  for (const [key, value] of left) {
    merged.set(key, value)
    if (isPauseDue()) yield
  }
  return { merged, rest: right[Symbol.iterator](), position }
}
