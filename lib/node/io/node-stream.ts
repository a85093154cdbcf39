// Node streams as Gab streamables.

import type { EventEmitter } from 'node:events'
import { Socket } from 'node:net'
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
import { ChunkEncoder, NO_BYTES } from '../../builtins/streams/chunks.js'
import { streamType } from '../../builtins/streams/streams.js'
import type { Box } from '../../values/box.js'
import { linger } from './linger.js'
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

const MAX_KEPT = 2 ** 24
const READ_EVENTS = ['readable', 'end', 'error', 'close']

/** @internal */
export class StreamDevice implements Device {
  failure: unknown
  private readonly readable: Readable | undefined
  private readonly writable: Writable | undefined
  private readonly chunks = new ChunkEncoder()
  private readonly writes = new UnfinishedWrites((error) =>
    problem(this.failure ?? (codeOf(error) === 'ERR_STREAM_DESTROYED' ? CLOSED : error)),
  )
  private wakeReader: (() => void) | undefined
  private isListening = false
  private hasRead = false
  private readonly kept: unknown[] = []
  private keptSize = 0
  /** Whether a write was accepted, and no failure has been reported to the script since. */
  private expectsDelivery = false

  constructor(stream: Readable | Writable) {
    this.readable = 'readable' in stream && 'read' in stream ? stream : undefined
    this.writable = 'write' in stream ? stream : undefined
    // An error that nobody listens for would crash the process.
    stream.on('error', (error) => (this.failure ??= error))
    stream.on('close', () => this.writes.failAll(CLOSED))
    this.readable?.on('resume', this.keepInput)
    if (this.readable?.readableFlowing) this.keepInput()
  }

  read(): Chunk | Promise<Chunk> {
    const { readable } = this
    if (!readable) throw new Error(NOT_READABLE)
    this.listen()
    this.hasRead = true

    const chunk: unknown = this.kept.shift() ?? readable.read()
    if (chunk !== null) return this.chunks.bytesOf(chunk)
    if (readable.readableEnded) return this.chunks.atEnd()
    if (readable.destroyed || this.failure) {
      this.expectsDelivery = false
      throw problem(this.failure ?? readable.errored ?? CLOSED)
    }
    return new Promise((resolve) => (this.wakeReader = (): void => resolve(NO_BYTES)))
  }

  async write(bytes: Uint8Array): Promise<void> {
    const { writable } = this
    if (!writable) throw new Error(NOT_WRITABLE)
    this.expectsDelivery = false
    await this.writes.track((done) => writable.write(bytes, done))
    this.expectsDelivery = true
  }

  async shutdown(): Promise<void> {
    const { writable } = this
    if (!writable) throw new Error(NOT_WRITABLE)
    this.checkDelivery()
    if (!writable.destroyed && !writable.writableEnded) await this.writes.track((done) => writable.end(done))
  }

  async close(): Promise<void> {
    const { writable, readable } = this
    this.stopReading()
    if (!writable) return void readable?.destroy()
    // The host may still want the output of a transform stream such as gzip. In other cases nobody will read the
    // remaining input, so it is discarded.
    const isSocket = readable instanceof Socket && readable.readable
    const isUnwanted = (this.hasRead || isSocket) && !hasReader(readable as Readable)
    if (isUnwanted) readable?.resume()
    try {
      await this.shutdown()
    } finally {
      if (isUnwanted && isSocket) linger(readable, () => {})
      else if (isUnwanted) readable?.destroy()
    }
  }

  /** Throws, once, if the stream has failed since it last accepted bytes. */
  checkDelivery(): void {
    if (!this.expectsDelivery || !this.failure) return
    this.expectsDelivery = false
    throw problem(this.failure)
  }

  /** Stops reading without closing the stream, so that this device does not keep it flowing or the process alive. */
  stopReading(): void {
    this.readable?.off('resume', this.keepInput).off('data', this.keep)
    if (this.isListening) for (const event of READ_EVENTS) this.readable?.off(event, this.wake)
    this.isListening = false
  }

  private listen(): void {
    if (this.isListening) return
    for (const event of READ_EVENTS) this.readable?.on(event, this.wake)
    this.readable?.off('data', this.keep)
    this.isListening = true
  }

  /**
   * Buffers the input of a stream that is flowing with no listener, which would otherwise drop its bytes. Node puts a
   * child process's output in that state when the child exits.
   */
  private readonly keepInput = (): void => {
    if (!hasReader(this.readable as Readable)) this.readable?.on('data', this.keep)
  }

  /** Buffering the bytes lets the stream end and free its descriptor, even if the script never reads them. */
  private readonly keep = (chunk: { length?: number }): void => {
    this.kept.push(chunk)
    if ((this.keptSize += chunk.length ?? 1) > MAX_KEPT) this.listen()
  }

  private readonly wake = (): void => this.wakeReader?.()
}

function hasReader(readable: Readable): boolean {
  return readable.listenerCount('data') + readable.listenerCount('readable') > 0
}

/** @internal Calls `begin` and waits for `event`. Rejects if the emitter fails or closes first. */
export function readyOrClosed(emitter: EventEmitter, event: string, begin?: () => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const settle = (error?: Error): void => {
      emitter.off(event, ready).off('error', settle).off('close', closed)
      if (error) reject(error)
      else resolve()
    }
    const ready = (): void => settle()
    const closed = (): void => settle(new Error(CLOSED))
    emitter.on(event, ready).on('error', settle).on('close', closed)
    begin?.()
  })
}
