// The rows of a stream, as a sequence that reads on when more are asked for. Like a channel, it can be gone through once.

import { boxType, err, message, ok, takes, types, type Gab, type Value } from '../../index.js'
import { joined, Malformed, nameOf, NIL, refusal } from '../common.js'

/** Adds the rows that `bytes` complete to `rows`. */
export type ReadBytes = (bytes: Uint8Array, isLast: boolean, rows: Value[]) => void

export const PIECE = 2 ** 16
const BYTES_PER_ROW = 150

/**
 * The part that waits for the stream. It is written in Gab so that it runs in the script's own fiber, under its limits
 * and timeouts. A file always has more at hand, so it is asked for a count. Another stream might keep that waiting.
 */
const WAITING = String.raw`
  receive = stream => stream.is('io\\file').if(
    () => stream.stream\recv(${PIECE}).else(() => stream.stream\recv),
    () => stream.stream\recv(1).then(first => (ok: first + stream.stream\recv.unwrap_or(''.to\b)))
  )
  fill = rows => rows.csv\wants.then(stream => do rows.csv\feed(receive.(stream)); fill.(rows) end)
  step = () => do fill.(self); self.csv\next end

  seq\init: .def('csv\\rows', step)
  seq\next: .def('csv\\rows', step)
  'csv\\rows'.defseq
  as\csv: .def(options => do rows = self.csv\rows(options); fill.(rows); rows.csv\opened end)
`

const Rows = boxType<StreamRows>('csv\\rows', { size: (rows) => rows.size })

/** Defines `as\csv` for streams. `readerFor` gets its options. */
export function defineRows(gab: Gab, readerFor: (options: Value) => ReadBytes): void {
  gab.def(
    'csv\\rows',
    types.any,
    takes([types.any], (stream, options) => {
      if (gab.send(message('stream\\recv'), 'has', stream)[0] !== message('true'))
        throw refusal('as\\csv: needs a string, a binary or a stream', stream)
      return Rows.wrap(new StreamRows(stream, readerFor(options)))
    }),
  )
  gab.defmodule(Rows, {
    'csv\\wants': (rows) => (rows.wantsBytes() ? ok(rows.stream) : false),
    'csv\\feed': (rows, _status, payload) => rows.feed(payload as Value),
    'csv\\opened': (rows) => (rows.isEmpty && rows.fault ? err(rows.fault) : ok(Rows.wrap(rows))),
    'csv\\next': (rows) => rows.next(),
  })
  gab.run(WAITING, { name: '<Csv>', limits: { sourceLength: Infinity, nesting: Infinity } })
}

class StreamRows {
  /** Why no more rows can be read, if that is not the end of the stream. */
  fault: string | undefined
  private rows: Value[] = []
  private taken = 0
  private count = 0
  private unread: Uint8Array = new Uint8Array(0)
  /** What has been read since a piece last gave a row. */
  private bytesOfNoRow = 0
  private isOver = false

  constructor(
    readonly stream: Value,
    private readonly read: ReadBytes,
  ) {}

  /** Roughly the bytes that it holds. */
  get size(): number {
    return 3 * this.bytesOfNoRow + this.unread.length + BYTES_PER_ROW * this.rows.length
  }

  get isEmpty(): boolean {
    return this.taken === this.rows.length
  }

  /** Reads what it has received, as far as the next row. Answers whether it needs more for that. */
  wantsBytes(): boolean {
    while (this.isEmpty && !this.isOver && this.unread.length > 0) {
      const piece = this.unread.subarray(0, PIECE)
      this.unread = this.unread.subarray(PIECE)
      this.readPiece(piece, false)
    }
    return this.isEmpty && !this.isOver
  }

  /** `payload` is what follows the status in the stream's answer. */
  feed(payload: Value): void {
    if (types.binary.test(payload))
      this.unread = this.unread.length > 0 ? joined([this.unread, payload.toBytes()]) : payload.toBytes()
    else if (payload === 'End of stream') this.readPiece(this.unread, true)
    else [this.fault, this.isOver] = [nameOf(payload), true]
  }

  next(): unknown {
    if (!this.isEmpty) return ok(NIL, this.rows[this.taken++], this.count++)
    return this.fault ? err(this.fault) : message('none')
  }

  private readPiece(bytes: Uint8Array, isLast: boolean): void {
    if (this.isOver) return
    if (this.isEmpty) [this.rows, this.taken] = [[], 0]
    // If a limit strikes in the middle, a later run must not go on as if nothing were missing.
    ;[this.fault, this.isOver] = ['Reading was cut short', true]
    try {
      this.read(bytes, isLast, this.rows)
      this.bytesOfNoRow = bytes.length + (this.isEmpty ? this.bytesOfNoRow : 0)
      ;[this.fault, this.isOver] = [undefined, isLast]
    } catch (thrown) {
      if (!(thrown instanceof Malformed)) throw thrown
      this.fault = thrown.message
    }
  }
}
