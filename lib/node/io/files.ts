// Files. They use the sync calls of node:fs, so that they work in sync runs.

import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs'
import { allocate, spend } from '../../base/meter.js'
import { define, err, ok, type Definition } from '../../builtins/define.js'
import { IO } from '../../builtins/names.js'
import { ByteStream, CLOSED, type Chunk, type Device } from '../../builtins/streams/byte-stream.js'
import { Files, fileType } from '../../builtins/streams/streams.js'
import type { Answer } from '../../runtime/machine.js'
import { currentRun } from '../../scheduler/thread.js'
import { optional, parameter, takes } from '../../values/parameters.js'
import { types } from '../../values/types.js'
import { describeProblem, reworded } from './problems.js'
import type { Releasable } from './releasable.js'
import { denied, type Root } from './root.js'

const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_APPEND, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = constants
const FLAGS = new Map([
  ['r', O_RDONLY],
  ['w', O_WRONLY | O_CREAT],
  ['a', O_WRONLY | O_CREAT | O_APPEND],
  ['r+', O_RDWR],
])
const aMode = parameter<string>(
  "a mode ('r', 'w', 'a' or 'r+')",
  (value) => typeof value === 'string' && FLAGS.has(value),
)

const CHUNK = 2 ** 16
const OPEN_STEPS = 200
const OPEN_BYTES = 1000

/** The stream copies what is read, so one buffer serves every file. */
let chunk: Uint8Array | undefined

/** Scripts seldom close their files, so one that nobody holds any more is closed for them. */
const forgotten = new FinalizationRegistry<FileDevice>((device) => device.release())

class FileDevice implements Device {
  /** A device such as /dev/null has no position. */
  private position: number | null

  constructor(
    private readonly descriptor: number,
    private readonly mode: string,
    isRegular: boolean,
    private readonly open: Set<Releasable>,
  ) {
    this.position = isRegular && mode !== 'a' ? 0 : null
    open.add(this)
  }

  get size(): number {
    return fstatSync(this.descriptor).size
  }

  read(): Chunk {
    if (this.mode[0] !== 'r') throw new Error('File is not open for reading')
    const bytes = (chunk ??= new Uint8Array(CHUNK))
    const count = reworded(() => readSync(this.descriptor, bytes, 0, CHUNK, this.position))
    this.move(count)
    return count === 0 ? null : bytes.subarray(0, count)
  }

  write(bytes: Uint8Array): void {
    if (this.mode === 'r') throw new Error('File is not open for writing')
    for (let done = 0; done < bytes.length;) {
      const count = reworded(() => writeSync(this.descriptor, bytes, done, bytes.length - done, this.position))
      this.move(count)
      done += count
    }
  }

  unread(count: number): void {
    this.move(-count)
  }

  close(): void {
    if (this.open.delete(this)) reworded(() => closeSync(this.descriptor))
  }

  release(): void {
    try {
      this.close()
    } catch {
      // Nobody is left to tell.
    }
  }

  private move(count: number): void {
    if (this.position !== null) this.position += count
  }
}

export function fileBuiltins(root: Root, mayWrite: boolean, open: Set<Releasable>): Definition[] {
  function openFile(path: string, mode: string): ByteStream {
    if (mode !== 'r' && !mayWrite) throw denied()
    // O_NOFOLLOW refuses a link put there since `locate` looked; O_NONBLOCK keeps a named pipe from stopping the thread.
    const descriptor = openSync(root.locate(path), (FLAGS.get(mode) as number) | O_NOFOLLOW | O_NONBLOCK)
    try {
      const stats = fstatSync(descriptor)
      if (stats.isDirectory()) throw new Error('Is a directory')
      if (!stats.isFile() && !stats.isCharacterDevice()) throw new Error('Not a regular file')
      if (mode === 'w' && stats.isFile()) ftruncateSync(descriptor)
      const stream = new ByteStream(new FileDevice(descriptor, mode, stats.isFile(), open), path)
      forgotten.register(stream, stream.device)
      return stream
    } catch (thrown) {
      closeSync(descriptor)
      throw thrown
    }
  }

  const make = takes([types.string, optional(aMode, 'r')], (_self: unknown, path, mode): Answer => {
    spend(OPEN_STEPS)
    allocate(OPEN_BYTES)
    currentRun().watchClock()
    try {
      return ok(fileType.wrap(openFile(path, mode)))
    } catch (thrown) {
      return err(describeProblem(thrown))
    }
  })

  return [
    ...define(IO, { file: make }),
    ...define(Files, { make }),
    ...define(fileType, {
      /** A file's size in bytes. */
      'len => number | err: string': (self) => (self.isClosed ? err(CLOSED) : (self.device as FileDevice).size),
    }),
  ]
}
