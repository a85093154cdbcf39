// Helpers shared by the library's modules, for errors, metering and byte handling.

import {
  err,
  fromJS,
  GabError,
  message,
  ok,
  show,
  toJS,
  types,
  type Binary,
  type Gab,
  type GabRecord,
  type Parameter,
  type Shape,
  type Tuple,
  type Value,
} from '../index.js'

export const NIL = message('nil')

/** Thrown by a parser for invalid input. `parsing` returns it to the script as `(err: text)`. */
export class Malformed extends Error {}

export function parsing(parse: () => unknown): Tuple {
  try {
    return ok(parse())
  } catch (thrown) {
    if (thrown instanceof Malformed) return err(thrown.message)
    throw thrown
  }
}

/** The error for a value that a module cannot accept or serialize. */
export function refusal(text: string, value: Value): GabError {
  const shown = types.record.test(value)
    ? value.isList
      ? 'a list'
      : 'a record'
    : show(typeof value === 'string' ? value.slice(0, 80) : value)
  return new GabError('type-mismatch', `${text}, but got ${shown.slice(0, 100)}`)
}

/** The error for an argument that is none of those allowed. */
export function notAmong(what: string, allowed: Iterable<string>, got: string): GabError {
  return new GabError('type-mismatch', `${what} must be one of ${[...allowed].join(', ')}, but is ${got.slice(0, 80)}`)
}

/** The name of a key, be it a message or a string. */
export function nameOf(key: Value): string {
  return typeof key === 'string' ? key : types.message.test(key) ? key.name : show(key).slice(0, 80)
}

/** A record of options as a Map, by name. A name that is not among `names` is refused, since it would do nothing. */
export function optionsIn(record: GabRecord | null, names: readonly string[], send: string): Map<string, Value> {
  const options = new Map<string, Value>()
  for (const [key, value] of record ?? []) {
    if (!names.includes(nameOf(key))) throw notAmong(`${send}: each option`, names, nameOf(key))
    if (value !== NIL) options.set(nameOf(key), value)
  }
  return options
}

/** A number as JavaScript has it, which for a long integer is a bigint. */
export function numberIn(value: Value): number | bigint | undefined {
  const plain: unknown = types.box.test(value) && types.number.read(value) !== undefined ? toJS(value) : value
  return typeof plain === 'number' || typeof plain === 'bigint' ? plain : undefined
}

export const someBytes: Parameter<string | Binary> = {
  description: 'a string or binary',
  read: (value) => (value !== undefined && (typeof value === 'string' || types.binary.test(value)) ? value : undefined),
}

/** Charges for reading `length` characters or bytes, and for allocating as many. */
export function payFor(gab: Gab, length: number): void {
  gab.charge(1 + length / 8, length)
}

export function bytesOf(gab: Gab, value: string | Binary): Uint8Array {
  payFor(gab, typeof value === 'string' ? value.length : value.size)
  return typeof value === 'string' ? new TextEncoder().encode(value) : value.toBytes()
}

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** Decodes UTF-8. Returns undefined if the bytes are not valid. */
export function textIn(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes)
  } catch {
    return undefined
  }
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((size, part) => size + part.length, 0))
  let offset = 0
  for (const part of parts) {
    whole.set(part, offset)
    offset += part.length
  }
  return whole
}

export function shapeOf(keys: Iterable<string>): Shape {
  return (fromJS(new Map(Array.from(keys, (key) => [message(key), NIL]))) as GabRecord).shape
}

/** A record with these pairs, whose keys stay strings. A key that comes again gets a list of its values. */
export function gathered(pairs: Iterable<readonly [string, string]>): unknown {
  const lists = new Map<string, string[]>()
  for (const [key, value] of pairs) if (!lists.get(key)?.push(value)) lists.set(key, [value])
  return lists.size === 0 ? {} : new Map([...lists].map(([key, list]) => [key, list.length > 1 ? list : list[0]]))
}

/** The inverse of `gathered`: yields a record's pairs, with one pair for each item of a list value. */
export function* spread(gab: Gab, record: GabRecord): Generator<[Value, Value]> {
  for (const [key, value] of record) {
    for (const item of types.record.test(value) && value.isList ? value.values() : [value]) {
      gab.charge(4, 100)
      yield [key, item]
    }
  }
}
