// The builtin streamables: the standard streams, the host's streams, files and sockets. They differ only in their device.

import { allocateText, meter, spend } from '../../base/meter.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import { SUSPEND, type Answer, type Result } from '../../runtime/machine.js'
import { currentInterpreter, currentRun } from '../../scheduler/thread.js'
import { awaited, waitFor } from '../../scheduler/waits.js'
import { Binary, joinBytes } from '../../values/binary.js'
import { intern, NIL, OK } from '../../values/message.js'
import { integerBetween, optional, takes } from '../../values/parameters.js'
import { BoxType, types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerErr, answerOk, define, IMPURE, IMPURE_FALLBACK } from '../define.js'
import { IO } from '../names.js'
import { print } from '../scalars/printing.js'
import { ByteStream, type Device, type StreamProblem } from './byte-stream.js'

/** The most that a stream gathers without being asked for a count. */
export const MAX_UNCOUNTED = 64 * 2 ** 20

/** About what a device takes. */
const STREAM_BYTES = 1000

const label = (stream: ByteStream): string => stream.label
export const streamType = new BoxType<ByteStream>('io\\stream', label)
export const fileType = new BoxType<ByteStream>('io\\file', label)
export const socketType = new BoxType<ByteStream>('io\\socket', label)
const streamTypes = [streamType, fileType, socketType]
for (const type of streamTypes) type.sizeOf = ({ buffer }: ByteStream): number => STREAM_BYTES + buffer.capacity

export const Files = intern(fileType.name)
export const Sockets = intern(socketType.name)

const NO_FILES = 'Files are not granted: the host can grant them with nodeIO({ root })'
export const NO_NETWORK = 'The network is not granted: the host can grant it with nodeIO({ net: true })'
const NO_STDIN = 'Standard input is not granted: the host can grant it with nodeIO({ stdin: true })'

export const streamBuiltins = [
  ...streamTypes.flatMap((type) =>
    define(type, IMPURE, {
      /** Sends a binary, and waits until it is passed on. */
      'stream\\send(bytes) => ok: nil: | err: string': takes([types.binary], (self, binary) =>
        outcome(self.send(binary.toBytes()), () => answerOk(NIL)),
      ),
      /** Exactly `count` bytes, or `'End of stream'`, keeping the bytes it has. With no count it never waits, and answers what is there: over UDP, one datagram. */
      'stream\\recv(count?) => ok: binary | err: string': takes(
        [optional(integerBetween(0, 2 ** 32), null)],
        (self, count) => {
          return count === null ? receiveWhatIsThere(self) : resumable(receive(self, count))
        },
      ),
      /** Closes a builtin stream. */
      'close => ok: | err: string': (self) => outcome(self.close(), () => OK),
    }),
  ),

  ...streamTypes.flatMap((type) =>
    define(type, IMPURE_FALLBACK, {
      /** Ends the sending side alone: the peer sees the end of the stream, and its reply can still be read. @ours */
      'shutdown => ok: | err: string': (self) => outcome(self.shutdown(), () => OK),
    }),
  ),

  ...define(IO, IMPURE, {
    /** Standard input. */
    'stdin => stream': () => currentInterpreter().state(standardStreams).stdin,
    /** Standard output. */
    'stdout => stream': () => currentInterpreter().state(standardStreams).stdout,
    /** Standard error. */
    'stderr => stream': () => currentInterpreter().state(standardStreams).stderr,
    /** The module `Files`. */
    'File Files => message': Files,
    /** The module `Sockets`. */
    'Sockets => message': Sockets,
    /** The same as `Files.make`. */
    'file(path:string mode:string?) => ok: file | err: string': () => answerErr(NO_FILES),
  }),
  ...define(Files, IMPURE, {
    /** The type of files. */
    't => string': fileType.name,

    /** Opens a file. The mode is `'r'` (the default), `'w'`, `'a'` or `'r+'`. */
    'make(path:string mode:string?) => ok: file | err: string': () => answerErr(NO_FILES),
  }),
  ...define(Sockets, IMPURE, {
    /** The type of sockets. */
    't => string': socketType.name,

    /** A socket for `tcp:`, `tcp\tls:` or `udp:`. */
    'make(protocol:message) => ok: socket | err: string': () => answerErr(NO_NETWORK),
  }),
]

export function streamIn(value: Value): ByteStream | undefined {
  return streamTypes.find((type) => type.test(value))?.unwrap(value)
}

/** Answers `(err: text)` for a problem and `succeed()` for none, waiting for the device if need be. */
export function outcome(
  result: StreamProblem | Promise<StreamProblem | undefined> | undefined,
  succeed: () => Answer,
): Result {
  if (typeof result === 'object') return waitFor(result, (problem) => outcome(problem, succeed))
  currentRun().watchClock()
  return result === undefined ? succeed() : answerErr(result)
}

/** Reads once more into the stream's buffer, waiting if need be. */
export function* fill(stream: ByteStream): Steps<StreamProblem | undefined> {
  const before = stream.buffer.size
  const result = stream.pull()
  if (typeof result === 'string') return result
  spend(16)
  if (result) yield* awaited(result)
  else if (meter.fuel < 0) yield SUSPEND
  allocateText(Math.max(0, stream.buffer.size - before))
  return undefined
}

export function takeBytes({ buffer }: Pick<ByteStream, 'buffer'>, count: number): Binary {
  const binary = new Binary(joinBytes([buffer.bytes.subarray(0, count)]))
  buffer.drop(count)
  return binary
}

function* receive(stream: ByteStream, count: number): Steps {
  while (stream.buffer.size < count || stream.isClosed) {
    const problem = yield* fill(stream)
    if (problem !== undefined) return answerErr(problem)
  }
  return answerOk(takeBytes(stream, count))
}

function receiveWhatIsThere(stream: ByteStream): Answer {
  const { buffer } = stream
  for (let before = -1; buffer.size > before && buffer.size < MAX_UNCOUNTED;) {
    before = buffer.size
    if (before > 0 && stream.device.hasDatagrams) break
    const result = stream.pull()
    if (typeof result === 'string' && buffer.size === 0) return answerErr(result)
    allocateText(buffer.size - before)
  }
  return answerOk(takeBytes(stream, buffer.size))
}

export function standardStreams(): Record<'stdin' | 'stdout' | 'stderr', Value> {
  const refuse = (): never => {
    throw new Error(NO_STDIN)
  }
  return {
    stdin: streamType.wrap(new ByteStream({ read: refuse }, 'stdin')),
    stdout: streamType.wrap(new ByteStream(printer('stdout'), 'stdout')),
    stderr: streamType.wrap(new ByteStream(printer('stderr'), 'stderr')),
  }
}

/** The host takes text, and a character may be split between two sends. */
function printer(name: 'stdout' | 'stderr'): Device {
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true })
  return {
    write(bytes): void {
      const text = decoder.decode(bytes, { stream: true })
      if (text !== '') print(name, text)
    },
    close(): void {
      const rest = decoder.decode()
      if (rest !== '') print(name, rest)
    },
  }
}
