// What is known of a value before anything runs.

import { boundsOf } from '../../builtins/sequences/ranges.js'
import type { Send } from '../../resolver/tree.js'
import { Native } from '../../runtime/blocks.js'
import { Channel, HOST } from '../../scheduler/channel.js'
import { Binary } from '../../values/binary.js'
import { Box } from '../../values/box.js'
import { DateBox, isPlain } from '../../values/foreign.js'
import { FALSE, intern, Message, NIL, OK, TRUE } from '../../values/message.js'
import { recordOfShape, EMPTY, GabRecord, recordOf } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { brief } from '../../values/show.js'
import { isValue, kindOf, type Value } from '../../values/value.js'

export type TypeKind =
  | 'number'
  | 'string'
  | 'binary'
  | 'boolean'
  | 'message'
  | 'status'
  | 'list'
  | 'record'
  | 'range'
  | 'shape'
  | 'block'
  | 'fiber'
  | 'channel'
  | 'date'

/** All the keys that a record has. */
export interface Fields {
  get(key: Value): AbstractType | undefined
  keys(): Value[]
}

export interface AbstractType {
  readonly kind?: TypeKind
  /** Set if it is always this. */
  readonly value?: Value
  /** Set if it comes from the sample, which says nothing of whether it may be `nil:`. It is the sample's own value. */
  readonly example?: unknown
  readonly fields?: Fields
  /** For a sequence: its items. */
  readonly items?: () => AbstractType
  /** For a block: what a call comes to. */
  readonly answer?: TupleType
  /** For a status, or a value that may be `nil:`: the send that answered it. */
  readonly from?: Send
  /** How many sorts it is merged from. */
  readonly weight?: number
  /** Set for a status that was bound without the value behind it. */
  readonly isCut?: boolean
  /** Set for what `as\json` has read, whose keys are strings. */
  readonly isJson?: boolean
  /** For a status: what follows an `ok:`. */
  readonly payload?: readonly AbstractType[]
}

/** What an expression answers. */
export interface TupleType {
  readonly values: readonly AbstractType[]
  /** Whether more values may follow. */
  readonly isOpen: boolean
  /** Whether it is known to do nothing else. */
  readonly isPure: boolean
}

export const UNKNOWN: AbstractType = {}
export const ANYTHING: TupleType = { values: [], isOpen: true, isPure: false }

/** A list's items are judged by this many. */
const LOOKED_AT = 32
/** Asking a merged sort asks all that it is made of, so that is kept to this many. */
const MAX_WEIGHT = 256

export function just(type: AbstractType, isPure = true): TupleType {
  return { values: [type], isOpen: false, isPure }
}

/** A constant that is read from a name or a key is a setting, which may be another tomorrow, and `nil:` too. */
export function asVariable(type: AbstractType): AbstractType {
  return type.value === NIL
    ? UNKNOWN
    : type.value === undefined || type.example !== undefined
      ? type
      : { ...type, example: null }
}

export function firstType({ values }: TupleType): AbstractType {
  return values[0] ?? UNKNOWN
}

export function typeOfValue(value: Value): AbstractType {
  if (value === TRUE || value === FALSE) return { kind: 'boolean', value }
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
  if (typeof data !== 'object' || data === null) return UNKNOWN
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

/** What holds of all of them. A key that some have may be read. */
export function merged(all: readonly AbstractType[]): AbstractType {
  const types = [...new Set(all)]
  const { kind, example } = types[0] ?? UNKNOWN
  if (kind === undefined || kind === 'status' || types.some((type) => type.kind !== kind)) return UNKNOWN
  const weight = types.reduce((sum, type) => sum + (type.weight ?? 1), 1)
  if (weight > MAX_WEIGHT) return { kind, example }
  const items = types.every((type) => type.items)
    ? once(() => merged(types.map((type) => type.items?.() ?? UNKNOWN)))
    : undefined
  if (!types.every((type) => type.fields)) return { kind, example, items, weight }
  const known = new Map<Value, AbstractType | undefined>()
  const get = (key: Value): AbstractType | undefined => {
    if (!known.has(key)) {
      const found = types.flatMap((type) => type.fields?.get(key) ?? [])
      known.set(key, found.length > 0 ? merged(found) : undefined)
    }
    return known.get(key)
  }
  return {
    kind,
    example,
    weight,
    fields: { get, keys: once(() => [...new Set(types.flatMap((type) => type.fields?.keys() ?? []))]) },
  }
}

export function once<Out>(make: () => Out): () => Out {
  let made: Out | undefined
  return () => (made ??= make())
}

/** Values of each kind, to ask the builtins about. A parameter that takes the kind at all takes one of these. */
export const examples = once((): Partial<Record<TypeKind, readonly Value[]>> => ({
  number: [1, 2],
  string: ['r', 'UTC'],
  binary: [new Binary(Uint8Array.of(1))],
  boolean: [TRUE],
  status: [OK],
  list: [EMPTY],
  record: [recordOf([NIL, NIL]), EMPTY],
  range: [recordOfShape(Shape.of([intern('from'), intern('to')]), [0, 1])],
  shape: [Shape.of([])],
  block: [new Native({ fixed: () => NIL })],
  channel: [new Channel(HOST)],
  date: [new DateBox(new Date(0))],
}))

/** A value that answers the same messages as any of that sort, if that is known. */
export function exampleOf({ value, kind }: AbstractType): Value | undefined {
  return value ?? (kind && examples()[kind]?.[0])
}

export function describeType({ kind, value }: AbstractType): string {
  return value !== undefined && kind !== 'block'
    ? brief(value, 40)
    : kind === 'status'
      ? 'the status of a result'
      : `a ${kind ?? 'value'}`
}
