// Bencode: BitTorrent's format of integers, byte strings, lists and dictionaries.

import { fromJS, message, show, toJS, types, type Gab, type GabError, type GabRecord, type Value } from '../index.js'
import { bytesOf, joined, Malformed, numberIn, parsing, refusal, textIn } from './common.js'

const MAX_DEPTH = 500
const [INTEGER, LIST, DICTIONARY, END, COLON] = new TextEncoder().encode('ilde:')
const NOT_DATA: readonly Value[] = ['nil', 'true', 'false'].map(message)

export function loadBencode(gab: Gab): unknown {
  gab.def('as\\bencode', [types.string, types.binary], (self) =>
    parsing(() => new BencodeParser(gab, bytesOf(gab, self)).value(0)),
  )
  gab.def('to\\bencode', types.any, (self) => {
    const parts: Uint8Array[] = []
    write(gab, self, parts, 0)
    const bytes = joined(parts)
    return textIn(bytes) ?? bytes
  })
  return message('bencode')
}

class BencodeParser {
  private offset = 0

  constructor(
    private readonly gab: Gab,
    private readonly bytes: Uint8Array,
  ) {}

  value(depth: number): unknown {
    if (depth > MAX_DEPTH) throw this.fault(`Nested more than ${MAX_DEPTH} deep`)
    this.gab.charge(4, 100)
    if (this.takes(INTEGER)) return this.integer(END)
    if (this.takes(LIST)) {
      const items = []
      while (!this.takes(END)) items.push(this.value(depth + 1))
      return items
    }
    return this.takes(DICTIONARY) ? this.dictionary(depth) : this.string()
  }

  private dictionary(depth: number): unknown {
    const pairs = new Map<unknown, unknown>()
    const seen = new Set<string>()
    while (!this.takes(END)) {
      const key = this.string()
      const name = `${typeof key} ${String(key)}`
      if (seen.size === seen.add(name).size) throw this.fault('A key is repeated')
      pairs.set(key, this.value(depth + 1))
    }
    return pairs.size > 0 ? pairs : {}
  }

  /** Bytes that are not UTF-8 stay a binary. */
  private string(): string | Uint8Array {
    const length = this.integer(COLON) as number
    if (length < 0) throw this.fault('A length is negative')
    if (length > this.bytes.length - this.offset) throw this.fault('The input ends inside a string')
    const bytes = this.bytes.subarray(this.offset, (this.offset += length))
    return textIn(bytes) ?? bytes
  }

  private integer(end: number): Value {
    if (this.offset === this.bytes.length) throw this.fault('The input ends too soon')
    // No double has more digits than this.
    const ahead = this.bytes.subarray(this.offset, this.offset + 311)
    const digits = String.fromCharCode(...ahead.subarray(0, Math.max(ahead.indexOf(end), 0)))
    if (!/^(0|-?[1-9]\d*)$/.test(digits)) throw this.fault('Not a valid number or length')
    const number = Number(digits)
    const exact = end === END ? this.whole(BigInt(digits)) : number
    this.offset += digits.length + 1
    return exact
  }

  /** The interpreter knows whether it has a number for that. */
  private whole(big: bigint): Value {
    try {
      return fromJS(big)
    } catch (thrown) {
      throw (thrown as GabError).code === 'type-mismatch' ? this.fault('An integer cannot be held exactly') : thrown
    }
  }

  private takes(byte: number): boolean {
    return this.bytes[this.offset] === byte && ++this.offset > 0
  }

  private fault(text: string): Malformed {
    return new Malformed(`${text}, at byte ${this.offset}`)
  }
}

function write(gab: Gab, value: Value, parts: Uint8Array[], depth: number): void {
  const add = (text: string): number => parts.push(bytesOf(gab, text))
  const addString = (bytes: Uint8Array): number => parts.push(bytesOf(gab, `${bytes.length}:`), bytes)
  gab.charge(8, 400)
  const number = numberIn(value)
  if (number !== undefined) {
    if (typeof number === 'number' && !Number.isInteger(number))
      throw refusal('to\\bencode: needs a whole number', value)
    add(`i${typeof number === 'number' ? BigInt(number) : show(value)}e`)
  } else if (!types.record.test(value)) addString(stringOf(gab, value))
  else {
    if (depth > MAX_DEPTH) throw refusal(`to\\bencode: goes at most ${MAX_DEPTH} deep`, value)
    const isList = value.size === 0 ? Array.isArray(toJS(value)) : value.isList
    add(isList ? 'l' : 'd')
    for (const [key, item] of isList ? value.values().map((each) => [undefined, each] as const) : sorted(gab, value)) {
      if (key) addString(key)
      write(gab, item, parts, depth + 1)
    }
    add('e')
  }
}

function stringOf(gab: Gab, value: Value): Uint8Array {
  if (typeof value === 'string' || types.binary.test(value)) return bytesOf(gab, value)
  if (types.message.test(value) && !NOT_DATA.includes(value)) return bytesOf(gab, value.name)
  throw refusal('to\\bencode: holds whole numbers, strings, binaries, and records with such keys', value)
}

function sorted(gab: Gab, record: GabRecord): (readonly [Uint8Array, Value])[] {
  const pairs = Array.from(record, ([key, value]) => [stringOf(gab, key), value, key] as const)
  pairs.sort(([a, , key], [b]) => {
    const at = a.findIndex((byte, index) => byte !== b[index])
    gab.charge(1 + (at < 0 ? a.length : at) / 8)
    if (at < 0 && a.length === b.length) throw refusal('to\\bencode: needs keys of different names', key)
    return at < 0 ? -1 : a[at] - (b[at] ?? -1)
  })
  return pairs.map(([key, value]) => [key, value])
}
