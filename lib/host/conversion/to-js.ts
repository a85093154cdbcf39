// Gab values to plain JavaScript.

import { guarded, misuse } from '../../base/errors.js'
import { fold, Fork, type Folder } from '../../base/fold.js'
import { allocate, SIZE } from '../../base/meter.js'
import { FALSE, Message, NIL, TRUE } from '../../values/message.js'
import type { GabRecord } from '../../values/record.js'
import { GabObject, type Value } from '../../values/value.js'
import { functionFor } from './functions.js'
import { openBox } from './opened-boxes.js'

/**
 * Converts a Gab value to plain JavaScript. Lists become arrays; records become objects, or `Map`s if their keys
 * cannot be names; `true:`, `false:` and `nil:` become `true`, `false` and `null`; blocks become functions; boxes are opened.
 * Other messages, shapes, fibers and channels stay as they are.
 */
export function toJS<Plain = unknown>(value: Value): Plain {
  if (!(value instanceof GabObject)) return value as Plain
  return (value instanceof Message ? plainMessage(value) : guarded(() => fold(value, writer))) as Plain
}

/** @internal For a value that is to fulfil a promise, which would call a `then` function in it instead. */
export function toAwaitedJS(value: Value): unknown {
  const plain = toJS(value)
  if (
    typeof value === 'object' &&
    value.kind === 'record' &&
    typeof (plain as { then?: unknown }).then === 'function'
  ) {
    throw misuse(
      'a record with a block under then: would pass for a promise in JavaScript; use runAsync to get it as a Gab value',
    )
  }
  return plain
}

const writer: Folder<Value, unknown> = {
  // A record that occurs twice becomes two objects, as a host expects, until the result is so large that it may be a trap.
  shareAfter: 1_000_000,
  visit(value) {
    if (typeof value !== 'object') return value
    switch (value.kind) {
      case 'record':
        return visitRecord(value)
      case 'message':
        return plainMessage(value)
      case 'binary':
        return value.toBytes()
      case 'block':
        return functionFor(value)
      case 'box':
        return openBox(value)
      default:
        return value
    }
  },
}

function plainMessage(message: Message): unknown {
  return message === TRUE ? true : message === FALSE ? false : message === NIL ? null : message
}

function visitRecord(record: GabRecord): Fork<Value, unknown> {
  allocate(SIZE.block + SIZE.slot * record.size)
  if (record.isList) return new Fork(record.values(), (items) => items)
  const names = record.keys().map((key) => (key instanceof Message ? key.name : key))
  if (names.every((name) => typeof name === 'string') && new Set(names).size === names.length) {
    // `fromEntries` defines keys where `=` would assign them, so `__proto__` is a key like any other.
    return new Fork(record.values(), (values) => Object.fromEntries(names.map((name, index) => [name, values[index]])))
  }
  return new Fork(
    record.keysAndValues(),
    (entries) => new Map(names.map((_, index) => [entries[2 * index], entries[2 * index + 1]])),
  )
}
