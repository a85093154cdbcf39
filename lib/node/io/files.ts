// Opening files.

import { closeSync, constants, fstatSync, ftruncateSync, openSync } from 'node:fs'
import { allocate, spend } from '../../base/meter.js'
import { answerErr, answerOk, define, IMPURE } from '../../builtins/define.js'
import { IO } from '../../builtins/names.js'
import { ByteStream, CLOSED } from '../../builtins/streams/byte-stream.js'
import { Files, fileType } from '../../builtins/streams/streams.js'
import type { Builtin } from '../../runtime/builtin.js'
import type { Result } from '../../runtime/machine.js'
import { currentRun } from '../../scheduler/thread.js'
import { waitFor } from '../../scheduler/waits.js'
import { optional, parameter, takes } from '../../values/parameters.js'
import { types } from '../../values/types.js'
import { FileDevice } from './file-device.js'
import { releaseWhenCollected } from './finalizers.js'
import type { Holdings } from './holdings.js'
import { describeProblem } from './problems.js'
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

const OPEN_STEPS = 200
const OPEN_BYTES = 1000

/** Opens `path`, or throws why not. */
export type Opener = (path: string, mode: string) => ByteStream | Promise<ByteStream>

export function flagsFor(mode: string): number {
  // O_NONBLOCK keeps a named pipe from blocking the thread.
  return (FLAGS.get(mode) as number) | O_NONBLOCK
}

export function openerUnder(root: Root, mayWrite: boolean, holdings: Holdings): Opener {
  return (path, mode) => {
    if (mode !== 'r' && !mayWrite) throw denied()
    // O_NOFOLLOW rejects a symbolic link that was created after `locate` checked the path.
    return openFile(root.locate(path), flagsFor(mode) | O_NOFOLLOW, mode, path, holdings)
  }
}

export function openFile(path: string, flags: number, mode: string, label: string, holdings: Holdings): ByteStream {
  const descriptor = openSync(path, flags)
  try {
    const stats = fstatSync(descriptor)
    if (stats.isDirectory()) throw new Error('Is a directory')
    if (!stats.isFile() && !stats.isCharacterDevice()) throw new Error('Not a regular file')
    if (mode === 'w' && stats.isFile()) ftruncateSync(descriptor)
    const stream = new ByteStream(new FileDevice(descriptor, { path, flags, mode, stats }, holdings), label)
    releaseWhenCollected(stream, stream.device)
    return stream
  } catch (thrown) {
    closeSync(descriptor)
    throw thrown
  }
}

export function fileBuiltins(open: Opener): Builtin[] {
  const make = takes([types.string, optional(aMode, 'r')], (_self: unknown, path, mode): Result => {
    spend(OPEN_STEPS)
    allocate(OPEN_BYTES)
    currentRun().watchClock()
    let stream: ReturnType<Opener>
    try {
      stream = open(path, mode)
    } catch (thrown) {
      return answerErr(describeProblem(thrown))
    }
    if (stream instanceof ByteStream) return answerOk(fileType.wrap(stream))
    return waitFor(stream.catch(describeProblem), (late) =>
      typeof late === 'string' ? answerErr(late) : answerOk(fileType.wrap(late)),
    )
  })

  return [
    ...define(IO, IMPURE, { file: make }),
    ...define(Files, IMPURE, { make }),
    ...define(fileType, IMPURE, {
      /** A file's size in bytes. */
      'len => number | err: string': (self) =>
        self.isClosed ? answerErr(CLOSED) : self.device instanceof FileDevice ? self.device.size : 0,
    }),
  ]
}
