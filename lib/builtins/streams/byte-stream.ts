// A source and sink of bytes, with a buffer. It reads from its device only when a script wants more
// than the buffer holds, so a peer that floods is held back by the device's own flow control.

import { textOf } from '../../base/errors.js'
import { isPromiseLike } from '../../scheduler/waits.js'

export const END_OF_STREAM = 'End of stream'
export const CLOSED = 'Stream is closed'
export const NOT_READABLE = 'Stream is not open for reading'
export const NOT_WRITABLE = 'Stream is not open for writing'

const KEPT_WHEN_EMPTY = 2 ** 17

/** Some bytes, or `null` at the end. No bytes means: ask again. */
export type Chunk = Uint8Array | null

/** What is behind a stream. Whatever it throws or rejects with, the script gets as `(err: text)`. */
export interface Device {
  /** `isMore`: the bytes will join some that were read before. */
  read?: (isMore: boolean) => Chunk | PromiseLike<Chunk>
  /** Set if each chunk is a message, which is not to be joined to the next unless a script asks for more. */
  readonly hasDatagrams?: boolean
  /** If the bytes cannot be passed on at once, it answers a promise. So does `close`. */
  write?: (bytes: Uint8Array) => unknown
  /** Ends the writing side alone. */
  shutdown?: () => unknown
  close?: () => unknown
  /** For a device whose reads and writes share a position: goes back over bytes that were read ahead. */
  unread?: (count: number) => void
}

/** Why something could not be done. */
export type StreamProblem = string

export class ByteBuffer {
  /** How many bytes have ever been taken, so that a reader can tell if another came between. */
  taken = 0
  private store: Uint8Array = new Uint8Array(0)
  private start = 0
  private end = 0

  get size(): number {
    return this.end - this.start
  }

  get capacity(): number {
    return this.store.length
  }

  get bytes(): Uint8Array {
    return this.store.subarray(this.start, this.end)
  }

  add(bytes: Uint8Array): void {
    if (this.end + bytes.length > this.store.length) {
      const store = new Uint8Array(2 * this.size + bytes.length)
      store.set(this.bytes)
      ;[this.store, this.start, this.end] = [store, 0, this.size]
    }
    this.store.set(bytes, this.end)
    this.end += bytes.length
  }

  drop(count: number): void {
    this.start += count
    this.taken += count
    if (this.size === 0 && this.store.length > KEPT_WHEN_EMPTY)
      [this.store, this.start, this.end] = [new Uint8Array(0), 0, 0]
  }
}

export class ByteStream<Behind extends Device = Device> {
  readonly buffer = new ByteBuffer()
  isClosed = false
  private isShutDown = false
  private reading: Promise<void> | undefined
  private endReading: (() => void) | undefined
  /** What an awaited read came to, if it was not bytes. */
  private lastingProblem: StreamProblem | undefined

  constructor(
    readonly device: Behind,
    readonly label = '',
  ) {}

  /** Reads once into the buffer. If that takes a wait, it answers a promise: look again when that is fulfilled. */
  pull(): StreamProblem | Promise<void> | undefined {
    if (this.isClosed) return CLOSED
    if (this.reading || this.lastingProblem) return this.reading ?? this.lastingProblem
    try {
      if (!this.device.read) return NOT_READABLE
      const chunk = this.device.read(this.buffer.size > 0)
      return isPromiseLike(chunk) ? this.awaitChunk(chunk) : this.accept(chunk)
    } catch (thrown) {
      return problemIn(thrown)
    }
  }

  send(bytes: Uint8Array): StreamProblem | Promise<StreamProblem | undefined> | undefined {
    if (this.isClosed) return CLOSED
    const { device, buffer } = this
    if (!device.write || this.isShutDown) return NOT_WRITABLE
    return attempt(() => {
      device.unread?.(buffer.size)
      if (device.unread) buffer.drop(buffer.size)
      return device.write?.(bytes)
    })
  }

  shutdown(): StreamProblem | Promise<StreamProblem | undefined> | undefined {
    if (this.isClosed) return CLOSED
    if (!this.device.write) return NOT_WRITABLE
    if (this.isShutDown) return undefined
    return attempt(() => {
      const result = this.device.shutdown?.()
      this.isShutDown = true
      return result
    })
  }

  /** Wakes whoever waits to read. Closing twice does no harm. */
  close(): StreamProblem | Promise<StreamProblem | undefined> | undefined {
    if (this.isClosed) return undefined
    this.isClosed = true
    this.buffer.drop(this.buffer.size)
    this.endReading?.()
    return attempt(() => this.device.close?.())
  }

  private accept(chunk: Chunk): StreamProblem | undefined {
    if (chunk === null) return END_OF_STREAM
    if (!this.isClosed) this.buffer.add(chunk)
    return undefined
  }

  /** The bytes go to the buffer, not to a fiber, so none is lost if the run that asked for them has failed by then. */
  private awaitChunk(chunk: PromiseLike<Chunk>): Promise<void> {
    this.reading = new Promise((resolve) => (this.endReading = resolve))
    void Promise.resolve(chunk)
      .then((arrived) => this.accept(arrived))
      .catch(problemIn)
      .then((problem) => {
        this.lastingProblem = problem
        this.reading = undefined
        this.endReading?.()
      })
    return this.reading
  }
}

/** Turns a failure, now or later, into its text. */
export function attempt(action: () => unknown): StreamProblem | Promise<StreamProblem | undefined> | undefined {
  try {
    const result = action()
    return isPromiseLike(result) ? Promise.resolve(result).then(() => undefined, problemIn) : undefined
  } catch (thrown) {
    return problemIn(thrown)
  }
}

/** Never empty, or it would pass for no problem. */
export function problemIn(thrown: unknown): StreamProblem {
  return textOf(thrown ?? '') || 'Stream failed'
}
