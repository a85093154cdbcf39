// The types of values that are at hand: constants, globals, and the host's sample.

import { once } from '../../base/once.js'
import { boundsOf } from '../../builtins/sequences/ranges.js'
import { Box } from '../../values/box.js'
import { DateBox, isPlain } from '../../values/foreign.js'
import { LongInteger } from '../../values/long-integer.js'
import { FALSE, intern, Message, TRUE } from '../../values/message.js'
import { EMPTY, GabRecord } from '../../values/record/record.js'
import { isValue, kindOf, type Value } from '../../values/value.js'
import { merged, UNKNOWN, type AbstractType, type TypeKind } from './abstract-type.js'

/** A list's items are judged by this many. */
const LOOKED_AT = 32

const NULL: AbstractType = { isNull: true }

export function typeOfValue(value: Value): AbstractType {
  if (value === TRUE || value === FALSE) return { kind: 'boolean', value }
  if (value instanceof LongInteger) return { kind: 'number', value }
  if (!(value instanceof GabRecord))
    return {
      kind: value instanceof DateBox ? 'date' : value instanceof Box ? undefined : (kindOf(value) as TypeKind),
      value,
    }
  if (value.size === 0 && value !== EMPTY) return { kind: 'record' }
  if (value.isList) {
    const count = Math.min(value.size, LOOKED_AT)
    return {
      kind: 'list',
      value,
      items: once(() => merged(Array.from({ length: count }, (_, index) => typeOfValue(value.get(index) as Value)))),
    }
  }
  if (boundsOf(value)) return { kind: 'range' }
  const get = (key: Value): AbstractType | undefined =>
    value.has(key) ? typeOfValue(value.get(key) as Value) : undefined
  return { kind: 'record', value, fields: { get, keys: () => value.keyList().slice(0, 2000) } }
}

/** It reads `data` only as far as it is asked, and calls no getter. */
export function typeOfSample(data: unknown): AbstractType {
  if (typeof data === 'number' || typeof data === 'string' || typeof data === 'boolean')
    return { kind: typeof data as TypeKind, example: data }
  if (typeof data === 'bigint') return { kind: 'number', example: Number(data) }
  if (typeof data === 'function') return { kind: 'block', example: data }
  if (data === null) return NULL
  if (typeof data !== 'object') return UNKNOWN
  if (isValue(data)) return { ...typeOfValue(data), value: undefined, example: data }
  if (Array.isArray(data)) {
    const length = Math.min(data.length, LOOKED_AT)
    return {
      kind: 'list',
      example: data,
      items: once(() => merged(Array.from({ length }, (_, index) => fieldOfSample(data, String(index)) ?? UNKNOWN))),
    }
  }
  if (data instanceof Date) return { kind: 'date', example: data }
  if (!isPlain(data)) return UNKNOWN
  const keys = once(() => Object.keys(data))
  // An empty object stands for a table whose keys differ from case to case.
  if (keys().length === 0) return { kind: 'record', example: data }
  const known = new Map<Value, AbstractType | undefined>()
  const get = (key: Value): AbstractType | undefined => {
    if (!known.has(key)) known.set(key, key instanceof Message ? fieldOfSample(data, key.name) : undefined)
    return known.get(key)
  }
  return { kind: 'record', example: data, fields: { get, keys: () => keys().slice(0, 2000).map(intern) } }
}

export function fieldOfSample(data: object, name: string): AbstractType | undefined {
  const field = Object.getOwnPropertyDescriptor(data, name)
  return field?.enumerable ? typeOfSample(field.value) : undefined
}

/** What holds of all the keys of a record. */
export function keysOf({ fields }: AbstractType): AbstractType {
  const { kind } = merged(fields?.keys().map(typeOfValue) ?? [])
  return kind === 'message' || kind === 'string' ? { kind, example: null } : UNKNOWN
}
