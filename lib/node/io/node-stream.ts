// Node streams as Gab streamables.

import type { EventEmitter } from 'node:events'
import type { Duplex, Readable, Writable } from 'node:stream'
import { misuse } from '../../base/errors.js'
import {
  ByteStream,
  CLOSED,
  NOT_READABLE,
  NOT_WRITABLE,
  type Chunk,
  type Device,
} from '../../builtins/streams/byte-stream.js'
import { streamType } from '../../builtins/streams/streams.js'
import { bytesOfChunk } from '../../host/web-stream.js'
import type { Box } from '../../values/box.js'
import { codeOf, problem } from './problems.js'
import { UnfinishedWrites } from './unfinished-writes.js'

/**
 * Wraps a Node stream, readable, writable or both, as a streamable to pass to a script. It is read only as fast as the
 * script reads, and a send waits until the stream has taken the bytes. The script's `close` ends the stream.
 */
export function nodeStream(stream: Readable | Writable | Duplex): Box {
  if (typeof stream?.on !== 'function') throw misuse('nodeStream needs a Node stream')
  return streamType.wrap(new ByteStream(new StreamDevice(stream), 'node'))
}

/** @internal What a device reads to say: ask again. */
export const NO_BYTES = new Uint8Array(0)
const READ_EVENTS = ['readable', 'end', 'error', 'close']

/** @internal */
export class StreamDevice implements Device {
  private readonly readable: Readable | undefined
  private readonly writable: Writable | undefined
  private readonly writes = new UnfinishedWrites((error) =>
    problem(this.failure ?? (codeOf(error) === 'ERR_STREAM_DESTROYED' ? CLOSED : error)),
  )
  private failure: unknown
  private wakeReader: (() => void) | undefined
  private isListening = false

  constructor(stream: Readable | Writable) {
    this.readable = 'readable' in stream && 'read' in stream ? stream : undefined
    this.writable = 'write' in stream ? stream : undefined
    // An error that nobody listens for would crash the process.
    stream.on('error', (error) => (this.failure ??= error))
    stream.on('close', () => this.writes.failAll(CLOSED))
  }

  read(): Chunk | Promise<Chunk> {
    const { readable } = this
    if (!readable) throw new Error(NOT_READABLE)
    if (!this.isListening) for (const event of READ_EVENTS) readable.on(event, this.wake)
    this.isListening = true

    const chunk: unknown = readable.read()
    if (chunk !== null) return bytesOfChunk(chunk)
    if (readable.readableEnded) return null
    if (readable.destroyed || this.failure) throw problem(this.failure ?? readable.errored ?? CLOSED)
    return new Promise((resolve) => (this.wakeReader = (): void => resolve(NO_BYTES)))
  }

  write(bytes: Uint8Array): Promise<void> {
    const { writable } = this
    if (!writable) throw new Error(NOT_WRITABLE)
    return this.writes.track((done) => writable.write(bytes, done))
  }

  async close(): Promise<void> {
    const { writable, readable } = this
    if (!writable) readable?.destroy()
    else if (!writable.destroyed && !writable.writableEnded) await this.writes.track((done) => writable.end(done))
    this.stopReading()
  }

  /** Leaves the stream as it is, but no longer keeps it, or the process, going. */
  stopReading(): void {
    for (const event of READ_EVENTS) this.readable?.off(event, this.wake)
    this.isListening = false
  }

  private readonly wake = (): void => this.wakeReader?.()
}

/** @internal Waits for the `event` that `begin` leads to, but not past an error or a close. */
export function readyOrClosed(emitter: EventEmitter, event: string, begin?: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    emitter
      .once(event, () => resolve())
      .once('error', reject)
      .once('close', () => reject(new Error(CLOSED)))
    begin?.()
  })
}
