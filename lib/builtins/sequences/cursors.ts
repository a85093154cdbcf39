// Stepping through a sequence. Any value can be stepped through by sending it `seq\init` and `seq\next`.
// Records, ranges, strings and channels have cursors that do the same without sends, for as long as nobody has redefined those two.

import { GabError } from '../../base/errors.js'
import { Native } from '../../runtime/blocks.js'
import {
  arithmetic,
  machine,
  many,
  NOTHING,
  pack,
  selectorOf,
  SUSPEND,
  valuesOf,
  type Answer,
  type Result,
  type Settled,
} from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import type { Channel } from '../../scheduler/channel.js'
import type { Graphemes } from '../../text/graphemes.js'
import { search } from '../../text/search.js'
import { CollectionBox } from '../../values/foreign.js'
import { ChannelHandle } from '../../values/handles.js'
import { ERR, intern, NIL, NONE, OK } from '../../values/message.js'
import { takes } from '../../values/parameters.js'
import { GabRecord } from '../../values/record/record.js'
import { isIndexBelow, type Pair } from '../../values/record/storage.js'
import { brief, shorten } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerOk, define, PURE } from '../define.js'
import { withGraphemes } from '../scalars/strings.js'
import { piecesType } from './pieces.js'
import { boundsOf } from './ranges.js'

export const INIT = intern('seq\\init')
export const NEXT = intern('seq\\next')

export const cursorBuiltins = [
  ...define(types.record, PURE, {
    /** The first step of a sequence. */
    'seq\\init => ok: cursor values* | none:': (self) => {
      const range = boundsOf(self)
      if (range) return rangeStep(range.from, range.to)
      const [first] = self
      return first ? answerOk(first[0], first[1], first[0]) : NONE
    },
    /** The step after `cursor`. */
    'seq\\next(cursor) => ok: cursor values* | none:': {
      yieldsToKey: false,
      body: takes([types.any], (self: GabRecord, cursor) => {
        const range = boundsOf(self)
        if (range) return typeof cursor === 'number' ? rangeStep(successor(cursor), range.to) : NONE
        const key = keyAfter(self, cursor)
        return key === undefined ? NONE : answerOk(key, self.get(key) as Value, key)
      }),
    },
  }),

  ...define(types.string, PURE, {
    /** @unlisted The first grapheme. */
    'seq\\init => ok: number string number | none:': (self) => stringStep(self, 0),
    /** @unlisted The next grapheme. */
    'seq\\next(cursor) => ok: number string number | none:': takes([types.number], (self, index) =>
      stringStep(self, index + 1),
    ),
  }),
]

/** Past 2^53 adding 1 changes nothing. Then there is no next number, and nan ends the range. */
function successor(number: number): number {
  if (number + 1 === number) return NaN
  return Number.isInteger(number) ? number + 1 : (arithmetic().add(number, 1) as number)
}

function rangeStep(number: number, to: number): Answer {
  return number <= to ? many([OK, number, number]) : NONE
}

/** An OrderedMap cannot say where a key is, but the record's `order` can. */
function keyAfter(record: GabRecord, key: Value): Value | undefined {
  if (!record.has(key)) return undefined
  if (record.isList) return (key as number) + 1 < record.size ? (key as number) + 1 : undefined
  const { fullLayout: order } = record
  return order.list[order.indexOf(key) + 1]
}

function stringStep(text: string, index: number): Result {
  return withGraphemes(text, (graphemes) =>
    isIndexBelow(index, graphemes.size) ? answerOk(index, graphemes.at(index), index) : NONE,
  )
}

export abstract class Cursor {
  /** The step's values. `all` is set unless they are just `first` and, if there is one, `second`. */
  first: Value = NIL
  second: Value | undefined = undefined
  all: readonly Value[] | undefined = undefined

  /** Moves to the next step, and answers whether there is one. Only a WaitingCursor suspends. */
  abstract advance(): boolean | typeof SUSPEND

  /** About how many steps there are, if that is known. */
  get expected(): number {
    return 0
  }

  /** For the memory limit, which knows of the sequence already. */
  get held(): unknown[] {
    return [this.first, this.second, this.all]
  }

  get values(): readonly Value[] {
    return this.all ?? pack(this.first, this.second)
  }
}

export function hasBuiltinSteps(sequence: Value): boolean {
  const init = selectorOf(INIT)
  const next = selectorOf(NEXT)
  return (
    (init.builtinForRecords && next.builtinForRecords && sequence instanceof GabRecord) ||
    (init.isBuiltinFor(sequence) && next.isBuiltinFor(sequence))
  )
}

/** The commonest cursors, which need no waiting for. */
export function recordCursor(sequence: Value): Cursor | undefined {
  return sequence instanceof GabRecord && hasBuiltinSteps(sequence) ? cursorOverRecord(sequence) : undefined
}

/** Goes on with a cursor over any other sequence. */
export function withCursor(sequence: Value, next: (cursor: Cursor) => Result): Result {
  if (hasBuiltinSteps(sequence)) {
    if (typeof sequence === 'string') return withGraphemes(sequence, (graphemes) => next(new StringCursor(graphemes)))
    if (sequence instanceof CollectionBox) return next(cursorOverRecord(sequence.items))
    if (piecesType.test(sequence)) return next(new PieceCursor(sequence.content.text, sequence.content.separator))
    if (sequence instanceof ChannelHandle) return next(new ChannelCursor(sequence))
  }
  return next(new SendingCursor(sequence))
}

function cursorOverRecord(record: GabRecord): Cursor {
  const range = boundsOf(record)
  if (range) return new RangeCursor(range.from, range.to)
  if (record.row) return new RowCursor(record.row, record.layout?.list)
  return record.isList ? new ListCursor(record) : new PairCursor(record[Symbol.iterator]())
}

class RangeCursor extends Cursor {
  constructor(
    private next: number,
    private readonly to: number,
  ) {
    super()
  }

  override get expected(): number {
    return this.to - this.next + 1
  }

  advance(): boolean {
    const number = (this.first = this.next)
    this.next = successor(number)
    return number <= this.to
  }
}

class RowCursor extends Cursor {
  private index = 0

  constructor(
    private readonly row: readonly Value[],
    private readonly keys: readonly Value[] | undefined,
  ) {
    super()
  }

  override get expected(): number {
    return this.row.length
  }

  advance(): boolean {
    const index = this.index++
    if (index >= this.row.length) return false
    this.first = this.row[index]
    this.second = this.keys === undefined ? index : this.keys[index]
    return true
  }
}

class ListCursor extends Cursor {
  private index = 0

  constructor(private readonly list: GabRecord) {
    super()
  }

  advance(): boolean {
    const item = this.list.get(this.index)
    if (item === undefined) return false
    this.first = item
    this.second = this.index++
    return true
  }
}

class PairCursor extends Cursor {
  constructor(private readonly pairs: Iterator<Pair>) {
    super()
  }

  advance(): boolean {
    const step = this.pairs.next()
    if (step.done) return false
    this.second = step.value[0]
    this.first = step.value[1]
    return true
  }
}

class StringCursor extends Cursor {
  private index = 0

  constructor(private readonly graphemes: Graphemes) {
    super()
  }

  override get held(): unknown[] {
    return [this.graphemes]
  }

  advance(): boolean {
    if (this.index === this.graphemes.size) return false
    this.first = this.graphemes.at(this.index)
    this.second = this.index++
    return true
  }
}

class PieceCursor extends Cursor {
  private start: number

  constructor(
    private readonly text: string,
    private readonly separator: string,
  ) {
    super()
    this.start = text === '' ? 1 : 0
  }

  advance(): boolean {
    const { text, separator, start } = this
    if (start > text.length) return false
    const index = search(text, separator, start)
    const end = index < 0 ? text.length : index
    this.first = text.slice(start, end)
    this.start = end + separator.length
    return true
  }
}

/** A cursor whose `advance` may have to wait. */
export abstract class WaitingCursor extends Cursor {
  advance(): boolean | typeof SUSPEND {
    const result = this.request()
    return typeof result === 'symbol' && result === SUSPEND ? result : this.arrive(result)
  }

  /** Finishes `advance`, given what was waited for. */
  abstract arrive(answer: Answer): boolean

  protected abstract request(): Settled

  /** The step is `tuple` from `start` on. */
  protected stepIs(tuple: readonly Value[], start: number): true {
    const count = tuple.length - start
    this.all = count === 1 || count === 2 ? undefined : tuple.slice(start)
    this.first = count > 0 ? tuple[start] : NIL
    this.second = count > 1 ? tuple[start + 1] : undefined
    return true
  }
}

export const TAKE = new Native({ fixed: (channel) => (channel as Channel).receive() })

class ChannelCursor extends WaitingCursor {
  constructor(private readonly channel: ChannelHandle) {
    super()
  }

  arrive(answer: Answer): boolean {
    const taken = valuesOf(answer)
    return taken[0] === OK && this.stepIs(taken, 1)
  }

  protected request(): Settled {
    return machine.onEffect
      ? (machine.onEffect(TAKE, this.channel, NOTHING) as Settled)
      : (this.channel as Channel).receive()
  }
}

class SendingCursor extends WaitingCursor {
  private position: Value | undefined = undefined

  constructor(private readonly sequence: Value) {
    super()
  }

  override get held(): unknown[] {
    return [...super.held, this.position]
  }

  protected request(): Settled {
    return this.position === undefined ? ask(this.sequence, INIT) : ask(this.sequence, NEXT, [this.position])
  }

  arrive(answer: Answer): boolean {
    const step = valuesOf(answer)
    if (step[0] === NONE) return false
    if (step[0] !== OK) {
      const asked = this.position === undefined ? INIT : NEXT
      const text =
        step[0] === ERR && typeof step[1] === 'string'
          ? `failed: ${shorten(step[1])}`
          : `must answer (ok: cursor values*) or none:, but answered ${brief(step[0] ?? NIL)}`
      throw new GabError('type-mismatch', `${asked.name}: ${text}`)
    }
    this.position = step[1] ?? NIL
    return this.stepIs(step, 2)
  }
}
