// What the modules share.

import {
  err,
  fromJS,
  GabError,
  message,
  ok,
  show,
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

/** Input that is not what it should be. The script gets it as `(err: text)`. */
export class Malformed extends Error {}

export function parsing(parse: () => unknown): Tuple {
  try {
    return ok(parse())
  } catch (thrown) {
    if (thrown instanceof Malformed) return err(thrown.message)
    throw thrown
  }
}

/** For a value that cannot be written out. */
export function refusal(text: string, value: Value): GabError {
  const shown = types.record.test(value) ? 'a record' : show(typeof value === 'string' ? value.slice(0, 80) : value)
  return new GabError('type-mismatch', `${text}, but got ${shown.slice(0, 100)}`)
}

export const someBytes: Parameter<string | Binary> = {
  description: 'a string or binary',
  read: (value) => (value !== undefined && (typeof value === 'string' || types.binary.test(value)) ? value : undefined),
}

/** Pays for going through `length` characters or bytes, and for making as many. */
export function payFor(gab: Gab, length: number): void {
  gab.charge(1 + length / 8, length)
}

export function bytesOf(gab: Gab, value: string | Binary): Uint8Array {
  payFor(gab, typeof value === 'string' ? value.length : value.size)
  return typeof value === 'string' ? new TextEncoder().encode(value) : value.toBytes()
}

const strictDecoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true })

/** Nothing if the bytes are not UTF-8. */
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

export function shapeOf(...keys: string[]): Shape {
  return (fromJS(new Map(keys.map((key) => [message(key), NIL]))) as GabRecord).shape
}

/** A record with these pairs, whose keys stay strings. A key that comes again gets a list of its values. */
export function gathered(pairs: Iterable<readonly [string, string]>): unknown {
  const lists = new Map<string, string[]>()
  for (const [key, value] of pairs) if (!lists.get(key)?.push(value)) lists.set(key, [value])
  return lists.size === 0 ? {} : new Map([...lists].map(([key, list]) => [key, list.length > 1 ? list : list[0]]))
}

/** The pairs of such a record, one by one. */
export function* spread(gab: Gab, record: GabRecord): Generator<[Value, Value]> {
  for (const [key, value] of record) {
    for (const item of types.record.test(value) && value.isList ? value.values() : [value]) {
      gab.charge(4, 100)
      yield [key, item]
    }
  }
}
