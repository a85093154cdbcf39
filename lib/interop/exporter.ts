// Gab values to plain JavaScript.

import { misuse, type GabError } from '../base/errors.js'
import { Fork, type Folder } from '../base/fold.js'
import { allocate, SIZE } from '../base/meter.js'
import { DateBox } from '../values/foreign.js'
import type { Block } from '../values/handles.js'
import { Message, plainMessage } from '../values/message.js'
import type { Layout } from '../values/record/layout.js'
import { GabRecord } from '../values/record/record.js'
import type { Value } from '../values/value.js'
import { openBox } from './opened-boxes.js'

/** @internal For a value that is to fulfil a promise, which would call a `then` function in it instead. */
export function refuseThenable(value: Value, plain: unknown): unknown {
  if (value instanceof GabRecord && typeof (plain as { then?: unknown }).then === 'function') throw thenableError()
  return plain
}

/** @internal */
export function thenableError(): GabError {
  return misuse(
    'a record with a block under then: would pass for a promise in JavaScript; use runAsync to get it as a Gab value, or put it in a list',
  )
}

/** @internal */
export class Exporter implements Folder<Value, unknown> {
  /** A record that occurs twice becomes two objects, as a host expects, until the result is so large that it may be a trap. */
  readonly shareAfter = 1_000_000

  constructor(
    private readonly exportBlock: (block: Block) => unknown,
    /** What is to stand under the name `then`, for the value that is there. */
    private readonly exportThen: (plain: unknown) => unknown,
  ) {}

  visit(value: Value): unknown {
    if (typeof value !== 'object') return value
    if (value instanceof GabRecord) return visitRecord(value, this.joinObject)
    switch (value.kind) {
      case 'message':
        return plainMessage(value)
      case 'binary':
        return value.toBytes()
      case 'block':
        return this.exportBlock(value)
      case 'box':
        return value instanceof DateBox ? (value.isHosts ? value.content : new Date(value.time)) : openBox(value)
      default:
        return value
    }
  }

  private readonly joinObject: JoinObject = (values, names) => {
    const object: Record<string, unknown> = {}
    for (let index = 0; index < names.length; index++) {
      const name = names[index]
      const value = name === 'then' ? this.exportThen(values[index]) : values[index]
      // To assign a name that is inherited, such as `__proto__`, might run a setter, or fail.
      if (!(name in object)) object[name] = value
      else Object.defineProperty(object, name, { value, enumerable: true, writable: true, configurable: true })
    }
    return object
  }
}

type JoinObject = (values: unknown[], names: readonly string[]) => object

/** The names of a layout's keys; or null, if they cannot be those of an object. */
const namesByLayout = new WeakMap<Layout, readonly string[] | null>()

function visitRecord(record: GabRecord, joinObject: JoinObject): unknown {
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

function joinMap(entries: unknown[]): Map<unknown, unknown> {
  const map = new Map<unknown, unknown>()
  for (let index = 0; index < entries.length; index += 2) map.set(entries[index], entries[index + 1])
  return map
}
