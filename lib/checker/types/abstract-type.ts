// What is known of a value, or of a tuple, before anything runs. Every field is optional: `{}` is a value of which
// nothing is known, and no rule warns of one.

import { once } from '../../base/once.js'
import type { Send } from '../../resolver/tree.js'
import { NIL } from '../../values/message.js'
import { brief } from '../../values/show.js'
import type { Value } from '../../values/value.js'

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
  /** Set if it comes from the host's sample, and then it is the sample's own value. In other data it may be `nil:`. */
  readonly example?: unknown
  readonly fields?: Fields
  /** For a sequence: its items. */
  readonly items?: () => AbstractType
  /** For a block: what a call comes to. */
  readonly answer?: TupleType
  /** For a status, or a value that may be `nil:`: the send that answered it. */
  readonly from?: Send
  /** How many types it was merged from. */
  readonly weight?: number
  /** Set for a status that was bound without the value behind it. */
  readonly isCut?: boolean
  /** Set for what `as\json` has read, whose keys are strings. */
  readonly isJson?: boolean
  /** Set for a `null` in the sample. */
  readonly isNull?: boolean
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
  /** Set if it is what a function of the host's answers. */
  readonly isFromHost?: boolean
}

export const UNKNOWN: AbstractType = {}
export const ANYTHING: TupleType = { values: [], isOpen: true, isPure: false }

/** To ask a merged type for a key asks all that it was merged from, so that is kept to this many. */
const MAX_WEIGHT = 256

export function just(type: AbstractType, isPure = true): TupleType {
  return { values: [type], isOpen: false, isPure }
}

/**
 * A constant that is read from a name or a key is likely to be a setting that somebody will change, perhaps to `nil:`.
 * So it is treated as an example, and no rule calls a test of it pointless.
 */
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

export function describeType({ kind, value }: AbstractType): string {
  return value !== undefined && kind !== 'block'
    ? brief(value, 40)
    : kind === 'status'
      ? 'the status of a result'
      : `a ${kind ?? 'value'}`
}

/** Only this many values of a tuple are kept track of. */
const MAX_VALUES = 64

/** Tuples flatten. Nothing is known of what follows one whose length is unknown. */
export function joined(parts: readonly TupleType[]): TupleType {
  const values: AbstractType[] = []
  let isOpen = false
  for (const part of parts) {
    if (!isOpen) values.push(...part.values)
    isOpen ||= part.isOpen || values.length > MAX_VALUES
  }
  return { values: values.slice(0, MAX_VALUES), isOpen, isPure: parts.every(({ isPure }) => isPure) }
}

export function itemsOf({ kind, items }: AbstractType): AbstractType {
  return kind === 'range' ? { kind: 'number' } : kind === 'string' ? { kind } : (items?.() ?? UNKNOWN)
}
