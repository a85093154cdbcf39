// An open file. It uses the sync calls of node:fs, so that it works in sync runs.
//
// Finalizers cannot run during a sync run, so files that a script never closes would use up the file descriptors. To
// prevent that, only the most recently used files hold a descriptor. The others are reopened when next needed.

import { closeSync, constants, fstatSync, openSync, readSync, writeSync, type Stats } from 'node:fs'
import { setTimeout as delay } from 'node:timers/promises'
import { CLOSED, type Chunk, type Device } from '../../builtins/streams/byte-stream.js'
import { NO_BYTES } from '../../builtins/streams/chunks.js'
import { descriptorLimit } from './finalizers.js'
import type { Holdings } from './holdings.js'
import { codeOf, problem } from './problems.js'
import { tryTo } from './root.js'

const CHUNK = 2 ** 16
const MAX_DESCRIPTORS = 128
const POLL_MS = 10

/** The stream copies what is read, so one buffer serves every file. */
let chunk: Uint8Array | undefined

/** The files that hold a descriptor, least recently used first. */
const holders = new Set<FileDevice>()

export class FileDevice implements Device {
  /** A device such as /dev/null has no position. */
  private position: number | null
  private isAtEnd = false
  private lastSize = 0
  private failure: unknown

  constructor(
    private descriptor: number | undefined,
    private readonly opened: {
      readonly path: string
      readonly flags: number
      readonly mode: string
      readonly stats: Stats
    },
    private readonly holdings: Holdings,
  ) {
    this.position = opened.stats.isFile() && opened.mode !== 'a' ? 0 : null
    this.hold()
  }

  get size(): number {
    try {
      return fstatSync(this.hold()).size
    } catch {
      return this.lastSize
    }
  }

  read(): Chunk | Promise<Chunk> {
    if (this.opened.mode[0] !== 'r') throw new Error('File is not open for reading')
    const bytes = (chunk ??= new Uint8Array(CHUNK))
    try {
      const count = readSync(this.hold(), bytes, 0, CHUNK, this.position)
      this.move(count)
      this.isAtEnd = count === 0
      return count === 0 ? null : bytes.subarray(0, count)
    } catch (thrown) {
      if (codeOf(thrown) === 'EAGAIN') return delay(POLL_MS, NO_BYTES)
      if (this.isAtEnd && this.descriptor === undefined) return null
      throw problem(thrown)
    }
  }

  write(bytes: Uint8Array): void | Promise<void> {
    if (this.opened.mode === 'r') throw new Error('File is not open for writing')
    this.isAtEnd = false
    for (let done = 0; done < bytes.length;) {
      try {
        const count = writeSync(this.hold(), bytes, done, bytes.length - done, this.position)
        this.move(count)
        done += count
      } catch (thrown) {
        if (codeOf(thrown) === 'EAGAIN') return delay(POLL_MS).then(() => this.write(bytes.subarray(done)))
        throw problem(thrown)
      }
    }
  }

  unread(count: number): void {
    this.move(-count)
  }

  close(): void {
    this.park()
    const { failure } = this
    this.failure = new Error(CLOSED)
    if (failure) throw problem(failure)
  }

  release(): void {
    this.park()
    this.failure = new Error(CLOSED)
  }

  /** Returns the descriptor, reopening the file if necessary, and marks the file as the most recently used. */
  private hold(): number {
    if (this.failure) throw problem(this.failure)
    const descriptor = (this.descriptor ??= this.reopen())
    this.holdings.add(this)
    holders.delete(this)
    if (holders.size >= Math.min(MAX_DESCRIPTORS, descriptorLimit() / 4)) this.leastMissed().park()
    holders.add(this)
    return descriptor
  }

  /**
   * Picks the file that gives up its descriptor. This interpreter's files are picked before another's. Among them, a
   * file that was read to its end is picked first, and a file that is open for writing last.
   */
  private leastMissed(): FileDevice {
    const worth = ({ holdings, isAtEnd, opened }: FileDevice): number =>
      (holdings === this.holdings ? 0 : 3) + (isAtEnd ? 0 : opened.mode === 'r' ? 1 : 2)
    return [...holders].reduce((least, file) => (worth(file) < worth(least) ? file : least))
  }

  private park(): void {
    const { descriptor } = this
    if (descriptor === undefined) return
    this.descriptor = undefined
    this.holdings.delete(this)
    holders.delete(this)
    this.lastSize = tryTo(() => fstatSync(descriptor).size) ?? 0
    try {
      closeSync(descriptor)
    } catch (thrown) {
      this.failure = thrown
    }
  }

  private reopen(): number {
    const { path, flags, stats } = this.opened
    const descriptor = tryTo(() => openSync(path, flags & ~constants.O_CREAT))
    if (descriptor !== undefined) {
      const { dev, ino, birthtimeMs } = fstatSync(descriptor)
      // A different creation time means a new file that reuses the inode. But where the system records no creation
      // time, Node reports the time of the last change instead, which proves nothing.
      const isReborn = birthtimeMs !== stats.birthtimeMs && birthtimeMs !== fstatSync(descriptor).ctimeMs
      if (dev === stats.dev && ino === stats.ino && !isReborn) return descriptor
      closeSync(descriptor)
    }
    throw new Error('File was moved or removed while it lay idle')
  }

  private move(count: number): void {
    if (this.position !== null) this.position += count
  }
}
