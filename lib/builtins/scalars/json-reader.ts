// JSON text to values.

import { matchEnd } from '../../../grammar/spelling.js'
import { allocate, checkCount, scan, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { arithmetic, type Answer } from '../../runtime/machine.js'
import { numberFrom } from '../../values/arithmetic.js'
import { Layout } from '../../values/record/layout.js'
import { FALSE, NIL, TRUE } from '../../values/message.js'
import { EMPTY, EMPTY_OBJECT, keyedRow, listOf, RecordBuilder, type GabRecord } from '../../values/record/record.js'
import { brief } from '../../values/show.js'
import type { Value } from '../../values/value.js'
import { answerErr, answerOk } from '../define.js'

const [TAB, LINE_FEED, RETURN, SPACE, QUOTE, COMMA, MINUS, DOT, ZERO, NINE, COLON] = unitsOf('\t\n\r ",-.09:')
const [OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT, SMALL_E] = unitsOf('[\\]{}e')
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y
const WORDS = Object.entries({ true: TRUE, false: FALSE, null: NIL })

/** Up to this many digits add up exactly. */
const EXACT_DIGITS = 15
/** An object with more keys is a table, whose like will not come again. */
const MAX_SHARED_KEYS = 64

function unitsOf(characters: string): number[] {
  return Array.from(characters, (character) => character.charCodeAt(0))
}

/**
 * The keys of an object so far, as a node in a tree of all the key sequences that have been read. Objects with the same
 * keys end at the same node, and share its layout.
 */
class KeyPath {
  layout: Layout | undefined = undefined
  /** The key that came next last time, if it is spelt with no escape. */
  likely: KeyPath | undefined = undefined
  branches: Map<string, KeyPath> | undefined = undefined
  readonly length: number

  constructor(
    readonly before: KeyPath | undefined,
    readonly name: string,
  ) {
    this.length = before ? before.length + 1 : 0
  }

  get names(): string[] {
    return this.before ? [...this.before.names, this.name] : []
  }
}

/** An array or object that is open. */
interface OpenContainer {
  readonly values: Value[]
  /** Set for an object. */
  path: KeyPath | undefined
  /** An object's keys after those of its path. */
  moreNames: string[] | undefined
  readonly outer: OpenContainer | undefined
}

export class JsonReader {
  private offset: number
  private readonly root = new KeyPath(undefined, '')

  /** `keyFor` makes a key of a name. */
  constructor(
    private readonly text: string,
    private readonly keyFor: (name: string) => Value,
  ) {
    this.offset = text.startsWith('\ufeff') ? 1 : 0
  }

  *read(): Work<Answer> {
    scan(this.text.length)
    let open: OpenContainer | undefined
    for (;;) {
      if (isPauseDue()) yield
      spend(2)
      if (open?.path !== undefined && !this.readKey(open, open.path)) return this.failure()
      const first = this.peek()
      let value: Value | undefined
      if (first === OPEN_ARRAY || first === OPEN_OBJECT) {
        this.offset++
        allocate(SIZE.record)
        const isArray = first === OPEN_ARRAY
        if (this.skip(isArray ? CLOSE_ARRAY : CLOSE_OBJECT)) value = isArray ? EMPTY : EMPTY_OBJECT
        else {
          open = { values: [], path: isArray ? undefined : this.root, moreNames: undefined, outer: open }
          continue
        }
      } else value = first === QUOTE ? this.readString() : this.readScalar()
      if (value === undefined) return this.failure()

      for (;;) {
        if (open === undefined) return Number.isNaN(this.peek()) ? answerOk(value) : this.failure()
        const { values, path, moreNames }: OpenContainer = open
        allocate(SIZE.item)
        checkCount(values.push(value))
        if (this.skip(COMMA)) break
        if (!this.skip(path ? CLOSE_OBJECT : CLOSE_ARRAY)) return this.failure()
        // An array that was pushed to has room to spare.
        const row: Value[] = values.length < 16 ? values.slice() : values
        const layout = path && !moreNames ? (path.layout ??= distinct(path.names.map(this.keyFor))) : undefined
        if (!path) value = listOf(row)
        else if (layout?.list.length === row.length) value = keyedRow(layout, row)
        else value = yield* buildingObject(path.names.concat(moreNames ?? []), row, this.keyFor)
        open = open.outer
      }
    }
  }

  private readKey(open: OpenContainer, path: KeyPath): boolean {
    if (this.peek() !== QUOTE) return false
    const { text, offset } = this
    const { likely } = path
    if (
      likely &&
      text.charCodeAt(offset + 1 + likely.name.length) === QUOTE &&
      text.startsWith(likely.name, offset + 1)
    ) {
      this.offset += likely.name.length + 2
      open.path = likely
      return this.skip(COLON)
    }
    const name = this.readString()
    if (name === undefined) return false
    if (path.length === MAX_SHARED_KEYS) (open.moreNames ??= []).push(name)
    else {
      let next = path.branches?.get(name)
      if (next === undefined) {
        allocate(SIZE.pair)
        ;(path.branches ??= new Map()).set(name, (next = new KeyPath(path, name)))
      }
      if (this.offset - offset === name.length + 2) path.likely = next
      open.path = next
    }
    return this.skip(COLON)
  }

  private readString(): string | undefined {
    const { text, offset } = this
    let end = offset + 1
    let hasEscape = false
    for (let unit = text.charCodeAt(end); unit !== QUOTE; unit = text.charCodeAt(++end)) {
      if (!(unit >= SPACE)) return undefined
      if (unit === BACKSLASH) [hasEscape, end] = [true, end + 1]
    }
    allocate(end - offset)
    try {
      const string = hasEscape ? (JSON.parse(text.slice(offset, end + 1)) as string) : text.slice(offset + 1, end)
      this.offset = end + 1
      return string
    } catch {
      return undefined
    }
  }

  private readScalar(): Value | undefined {
    const { text, offset } = this
    const first = text.charCodeAt(offset)
    if (first === MINUS || (first >= ZERO && first <= NINE)) return this.readShortNumber() ?? this.readNumber()
    for (const [word, value] of WORDS) {
      if (!text.startsWith(word, offset)) continue
      this.offset += word.length
      return value
    }
    return undefined
  }

  /** Digits and at most one dot, as most numbers are. Dividing two exact integers rounds as parsing does. */
  private readShortNumber(): number | undefined {
    const { text, offset } = this
    let digits = 0
    let scale = 0
    let end = offset
    let unit = text.charCodeAt(end)
    if (unit === MINUS || (unit === ZERO && text.charCodeAt(end + 1) !== DOT)) return undefined
    for (; (unit >= ZERO && unit <= NINE) || (unit === DOT && scale === 0); unit = text.charCodeAt(++end)) {
      if (unit === DOT) scale = 1
      else {
        digits = digits * 10 + (unit - ZERO)
        scale *= 10
      }
    }
    if (end - offset > EXACT_DIGITS || scale === 1 || (unit | SPACE) === SMALL_E) return undefined
    this.offset = end
    return scale === 0 ? digits : digits / scale
  }

  private readNumber(): Value | undefined {
    const { text, offset } = this
    this.offset = matchEnd(NUMBER, text, offset)
    const digits = text.slice(offset, this.offset)
    return digits === '' ? undefined : numberFrom(digits, Number(digits), arithmetic())
  }

  /** The next unit that is no blank, or NaN at the end. */
  private peek(): number {
    for (; ; this.offset++) {
      const unit = this.text.charCodeAt(this.offset)
      if (unit !== SPACE && unit !== LINE_FEED && unit !== RETURN && unit !== TAB) return unit
    }
  }

  private skip(unit: number): boolean {
    if (this.peek() !== unit) return false
    this.offset++
    return true
  }

  private failure(): Answer {
    const rest = this.text.slice(this.offset, this.offset + 20)
    return answerErr(
      rest === ''
        ? 'Invalid JSON: the text ends too soon'
        : `Invalid JSON at character ${this.offset + 1}: ${brief(rest)}`,
    )
  }
}

function distinct(names: readonly Value[]): Layout {
  const keys = new Layout()
  for (const name of names) keys.add(name)
  return keys
}

function* buildingObject(
  names: readonly string[],
  values: readonly Value[],
  keyFor: (name: string) => Value,
): Work<GabRecord> {
  const builder = new RecordBuilder()
  for (let index = 0; index < names.length; index++) {
    builder.set(keyFor(names[index]), values[index])
    if (isPauseDue()) yield
  }
  return builder.finish()
}
