// JSON. `JSON.parse` would reorder keys such as "2" and "1", and both directions must cope with any depth, so these are our own.

import { matchEnd } from '../../../grammar/spelling.js'
import { panic } from '../../base/errors.js'
import { Fork, type Folder } from '../../base/fold.js'
import { allocate, allocateText, checkCount, scan, SIZE, spend } from '../../base/meter.js'
import type { Answer } from '../../runtime/machine.js'
import { FALSE, Message, NIL, TRUE } from '../../values/message.js'
import { GabRecord, listOf, recordOf } from '../../values/record.js'
import { brief, foldText, joinParts } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, err, ok } from '../define.js'

export const jsonBuiltins = [
  ...define(types.any, {
    /** JSON text for any value, with messages written by name. It panics on what JSON cannot hold. */
    'to\\json => string': (self) => foldText(self, writer),
  }),
  ...define(types.string, {
    /** Reads this string as JSON. Keys become **strings**, in the text's order, and `null` is `nil:`. */
    'as\\json => ok: value | err: string': (self) => new Reader(self).read(),
  }),
]

const WORDS = new Map([
  [TRUE, 'true'],
  [FALSE, 'false'],
  [NIL, 'null'],
])

const writer: Folder<Value, string> = {
  shareAfter: 256,
  visit: (value) => {
    if (typeof value === 'string') return quote(value)
    if (typeof value === 'number' && Number.isFinite(value)) return String(value)
    if (value instanceof Message) return WORDS.get(value) ?? quote(value.name)
    if (!(value instanceof GabRecord)) throw panic(`JSON cannot hold ${brief(value)}`)
    if (value.isList) return new Fork(value.values(), (parts: string[]) => `[${joinParts(parts, () => ',')}]`)
    const names = namesOf(value)
    return new Fork(
      value.values(),
      (parts: string[]) =>
        `{${joinParts(
          parts.map((part, index) => `${names[index]}:${part}`),
          () => ',',
        )}}`,
    )
  },
}

function namesOf(record: GabRecord): string[] {
  const names = record.keys().map((key) => {
    if (typeof key === 'string' || key instanceof Message) return quote(typeof key === 'string' ? key : key.name)
    throw panic(`JSON cannot hold the key ${brief(key)}: keys must be strings or messages`)
  })
  if (new Set(names).size < names.length)
    throw panic(`JSON cannot hold ${brief(record)}: two of its keys have the same name`)
  return names
}

function quote(text: string): string {
  allocateText(text.length)
  return JSON.stringify(text)
}

const BLANKS = /[ \t\n\r]*/y
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y
const PLAIN_RUN = /[^"\\]*/y
const SCALARS = new Map<string, Value>([...WORDS].map(([value, word]) => [word, value]))

class Reader {
  private offset = 0
  /** The arrays and objects that are open, with what they hold so far. */
  private readonly open: { closer: string; values: Value[] }[] = []

  constructor(private readonly text: string) {}

  read(): Answer {
    scan(this.text.length)
    for (;;) {
      const inside = this.open.at(-1)
      if (inside?.closer === '}' && !this.readKey(inside.values)) return this.failure()
      const depth = this.open.length
      let value = this.readValue()
      if (value === undefined && this.open.length === depth) return this.failure()

      while (value !== undefined) {
        const container = this.open.at(-1)
        if (container === undefined) return this.peek() === '' ? ok(value) : this.failure()
        checkCount(container.values.push(value))
        if (this.skip(',')) break
        if (!this.skip(container.closer)) return this.failure()
        value = this.close()
      }
    }
  }

  /** Answers nothing if it only opened a container, or found no value. */
  private readValue(): Value | undefined {
    spend(2)
    allocate(SIZE.item)
    const closer = this.skip('[') ? ']' : this.skip('{') ? '}' : undefined
    if (closer === undefined) return this.peek() === '"' ? this.readString() : this.readScalar()
    allocate(SIZE.record)
    checkCount(4 * this.open.push({ closer, values: [] }))
    return this.skip(closer) ? this.close() : undefined
  }

  private readKey(into: Value[]): boolean {
    const key = this.peek() === '"' ? this.readString() : undefined
    if (key !== undefined) into.push(key)
    return key !== undefined && this.skip(':')
  }

  private readString(): string | undefined {
    const { text, offset } = this
    let end = matchEnd(PLAIN_RUN, text, offset + 1)
    while (text[end] === '\\') end = matchEnd(PLAIN_RUN, text, end + 2)
    allocateText(end - offset)
    try {
      const string = JSON.parse(text.slice(offset, end + 1)) as string
      this.offset = end + 1
      return string
    } catch {
      return undefined
    }
  }

  private readScalar(): Value | undefined {
    const word = this.text.slice(this.offset, matchEnd(SCALAR, this.text, this.offset))
    this.offset += word.length
    return word === '' ? undefined : (SCALARS.get(word) ?? Number(word))
  }

  private close(): Value {
    const { closer, values } = this.open.pop() as { closer: string; values: Value[] }
    return closer === ']' ? listOf(values) : recordOf(values)
  }

  private peek(): string {
    this.offset = matchEnd(BLANKS, this.text, this.offset)
    return this.text.charAt(this.offset)
  }

  private skip(character: string): boolean {
    if (this.peek() !== character) return false
    this.offset++
    return true
  }

  private failure(): Answer {
    const rest = this.text.slice(this.offset, this.offset + 20)
    return err(
      rest === ''
        ? 'Invalid JSON: the text ends too soon'
        : `Invalid JSON at character ${this.offset + 1}: ${brief(rest)}`,
    )
  }
}
