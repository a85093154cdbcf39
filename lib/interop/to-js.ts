// Gab values to plain JavaScript.

import { guarded } from '../base/errors.js'
import { fold, folding, Fork, type Folder } from '../base/fold.js'
import { allocate, SIZE } from '../base/meter.js'
import type { Work } from '../base/work.js'
import { DateBox } from '../values/foreign.js'
import type { Layout } from '../values/record/layout.js'
import { Message, plainMessage } from '../values/message.js'
import { GabRecord } from '../values/record/record.js'
import { GabObject, type Value } from '../values/value.js'
import { refuseOtherCopy } from './other-copy.js'
import { functionFor, harmlessThen, thenableError } from './functions.js'
import { openBox } from './opened-boxes.js'

/**
 * Converts a Gab value to plain JavaScript. Lists become arrays; records become objects, or `Map`s if their keys
 * cannot be names; `true:`, `false:` and `nil:` become `true`, `false` and `null`; blocks become functions; boxes are opened.
 * Other messages, shapes, fibers and channels stay as they are.
 */
export function toJS<Plain = unknown>(value: Value): Plain {
  if (!(value instanceof GabObject)) {
    refuseOtherCopy(value)
    return value as Plain
  }
  return (value instanceof Message ? plainMessage(value) : guarded(() => fold(value, writer))) as Plain
}

/** @internal `toJS`, for where it can pause. */
export function* writingJS(values: readonly Value[]): Work<unknown[]> {
  const plain: unknown[] = []
  for (const value of values) plain.push(value instanceof GabRecord ? yield* folding(value, writer) : toJS(value))
  return plain
}

/** @internal For a value that is to fulfil a promise, which would call a `then` function in it instead. */
export function refuseThenable(value: Value, plain: unknown): unknown {
  if (value instanceof GabRecord && typeof (plain as { then?: unknown }).then === 'function') throw thenableError()
  return plain
}

const writer: Folder<Value, unknown> = {
  // A record that occurs twice becomes two objects, as a host expects, until the result is so large that it may be a trap.
  shareAfter: 1_000_000,
  visit(value) {
    if (typeof value !== 'object') return value
    if (value instanceof GabRecord) return visitRecord(value)
    switch (value.kind) {
      case 'message':
        return plainMessage(value)
      case 'binary':
        return value.toBytes()
      case 'block':
        return functionFor(value)
      case 'box':
        return value instanceof DateBox ? (value.isHosts ? value.content : new Date(value.time)) : openBox(value)
      default:
        return value
    }
  },
}

/** The names of a layout's keys; or null, if they cannot be those of an object. */
const namesByLayout = new WeakMap<Layout, readonly string[] | null>()

function visitRecord(record: GabRecord): unknown {
  allocate(SIZE.block + SIZE.slot * record.size)
  if (record.size === 0) return record.isEmptyObject ? {} : []
  if (record.isList) return new Fork(record.valueList(), joinArray)
  const layout = record.row && record.layout
  let names = layout && namesByLayout.get(layout)
  if (names === undefined) {
    names = namesOf(record.keyList())
    if (layout) namesByLayout.set(layout, names)
  }
  return names ? new Fork(record.valueList(), joinObject, names) : new Fork(record.keysAndValues(), joinMap)
}

function namesOf(keys: readonly Value[]): readonly string[] | null {
  if (keys.every((key) => typeof key === 'string')) return keys
  const names = keys.map((key) => (key instanceof Message ? key.name : key))
  return names.every((name) => typeof name === 'string') && new Set(names).size === names.length ? names : null
}

function joinArray(items: unknown[]): unknown[] {
  return items
}

function joinObject(values: unknown[], names: readonly string[]): object {
  const object: Record<string, unknown> = {}
  for (let index = 0; index < names.length; index++) {
    const name = names[index]
    const value = name === 'then' ? harmlessThen(values[index]) : values[index]
    // Assigning a name that is inherited, such as `__proto__`, might run a setter, or fail.
    if (!(name in object)) object[name] = value
    else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
  }
  return object
}

function joinMap(entries: unknown[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>()
  for (let index = 0; index < entries.length; index += 2) map.set(entries[index], entries[index + 1])
  return map
}
