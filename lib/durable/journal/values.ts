// Gab values as JSON, and back. Ordinary data looks as it would in any JSON. The rest is an object with one name that
// starts with `$`, such as `{ "$date": "2027-01-01T00:00:00.000Z" }`.

import { failure, type GabError } from '../../base/errors.js'
import { fold, Fork, type Folder } from '../../base/fold.js'
import { allocate, allocateText, SIZE } from '../../base/meter.js'
import { layoutOf } from '../../interop/importer.js'
import { Binary } from '../../values/binary.js'
import { DateBox } from '../../values/foreign.js'
import { LongInteger } from '../../values/long-integer.js'
import { bool, intern, Message, NIL, paidMessage, plainMessage } from '../../values/message.js'
import { asTable, EMPTY_OBJECT, GabRecord, isTable, keyedRow, listOf, recordOf } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { brief } from '../../values/show.js'
import type { Value } from '../../values/value.js'
import { fromBase64, toBase64 } from './base64.js'
import { timeOf, type Json } from './entries.js'

/** `JSON.stringify` recurses, and JSON cannot share parts. So a value must be neither too deep nor, written out, too long. */
const MAX_DEPTH = 500
const MAX_LENGTH = 2 ** 25

/** JavaScript puts names that look like indexes first, and so would lose the order of the keys. */
const PLAIN_NAME = /^(?![$\d]|__proto__$)/

interface Encoded {
  readonly json: Json
  readonly depth: number
  /** Roughly that of its text. */
  readonly length: number
}

/** `role` says what the values are, for the error if one cannot be kept: "the arguments of pay". */
export function encode(values: readonly Value[], role: string): readonly Json[] {
  const refusal = (problem: string, hint: string): GabError =>
    failure('type-mismatch', `the journal cannot keep ${role}: ${problem}`, hint)
  const forkOf = (parts: readonly Value[], join: (parts: Json[]) => Json, ownLength = 0): Fork<Value, Encoded> =>
    new Fork(parts, (encoded: Encoded[]) => {
      const depth = 1 + encoded.reduce((deepest, part) => Math.max(deepest, part.depth), 0)
      const length = encoded.reduce((sum, part) => sum + part.length, ownLength + 2)
      if (depth > MAX_DEPTH || length > MAX_LENGTH)
        throw refusal(
          `it is ${depth > MAX_DEPTH ? `nested more than ${MAX_DEPTH} deep` : `longer than ${MAX_LENGTH} characters`}`,
          'have a step store it elsewhere, and pass its name',
        )
      return { json: join(encoded.map((part) => part.json)), depth, length }
    })
  const visit = (value: Value): Encoded | Fork<Value, Encoded> => {
    if (value instanceof Shape) return forkOf(value.keyList, (keys) => ({ $shape: keys }))
    if (value instanceof GabRecord) return forkOf(...partsOf(value))
    const json = leafOf(value)
    if (json !== undefined) return { json, depth: 0, length: lengthOf(json) }
    throw refusal(
      `${brief(value)} is not data`,
      'it keeps numbers, strings, messages, binaries, dates, and records of those',
    )
  }
  const { json, length } = fold<Value, Encoded>(listOf(values), { visit, shareAfter: 1000 })
  allocate(length)
  return json as readonly Json[]
}

/** What a record is made of, how their JSON is joined, and the length of the text that this adds. */
function partsOf(record: GabRecord): [parts: readonly Value[], join: (parts: Json[]) => Json, length?: number] {
  if (record.isEmptyObject) return [[], (): Json => ({})]
  if (record.isList) return [record.valueList(), (items): Json => (isTable(record) ? { $table: items } : items)]
  const keys = record.keyList()
  if (!keys.every((key): key is Message => isNamed(key) && PLAIN_NAME.test(key.name)))
    return [
      record.keysAndValues(),
      (parts): Json => ({ $record: keys.map((_, at) => parts.slice(2 * at, 2 * at + 2)) }),
    ]
  return [
    record.valueList(),
    (values): Json => Object.fromEntries(keys.map(({ name }, at) => [name, values[at]])),
    keys.reduce((sum, { name }) => sum + name.length + 3, 0),
  ]
}

/** One from `Messages.gen` equals no other, so its name would not bring it back. */
function isNamed(value: Value): value is Message {
  return value instanceof Message && intern(value.name) === value
}

function leafOf(value: Value): Json | undefined {
  if (typeof value === 'string') return value
  if (typeof value === 'number')
    return Object.is(value, -0) ? { $number: '-0' } : Number.isFinite(value) ? value : { $number: String(value) }
  if (isNamed(value)) {
    const plain = plainMessage(value)
    return plain instanceof Message ? { $message: plain.name } : plain
  }
  if (value instanceof Binary) return { $binary: toBase64(value.bytes) }
  if (value instanceof DateBox) return { $date: timeOf(value.time) }
  return value instanceof LongInteger ? { $integer: value.text } : undefined
}

function lengthOf(leaf: Json): number {
  if (typeof leaf === 'string') return leaf.length + 3
  return typeof leaf === 'object' && leaf !== null ? 15 + (Object.values(leaf)[0] as string).length : SIZE.slot
}

export function decode(values: readonly Json[]): Value[] {
  return values.map((json) => fold(json, decoder))
}

const decoder: Folder<Json, Value> = {
  shareAfter: Infinity,
  visit(json) {
    if (typeof json === 'string') allocateText(json.length)
    if (typeof json !== 'object') return typeof json === 'boolean' ? bool(json) : json
    if (json === null) return NIL
    if (Array.isArray(json)) return new Fork<Json, Value>(json, listOf)
    const [names, parts] = [Object.keys(json), Object.values(json)]
    if (names.length === 0) return EMPTY_OBJECT
    if (names[0].startsWith('$')) return TAGS[names[0]](parts[0] as never)
    return new Fork<Json, Value>(parts, (values) => keyedRow(layoutOf(names), values))
  },
}

const TAGS: Record<string, (content: never) => Value | Fork<Json, Value>> = {
  $number: (text: string) => Number(text),
  $integer: (digits: string) => new LongInteger(BigInt(digits)),
  $message: (name: string) => paidMessage(name),
  $binary: (text: string) => new Binary(fromBase64(text)),
  $date: (time: string) => new DateBox(new Date(time)),
  $shape: (keys: Json[]) => new Fork<Json, Value>(keys, (values) => Shape.of(values)),
  $table: (items: Json[]) => new Fork<Json, Value>(items, (values) => asTable(listOf(values))),
  $record: (pairs: Json[][]) => new Fork<Json, Value>(pairs.flat(), (entries) => recordOf(entries)),
}
