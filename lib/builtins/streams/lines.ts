// The lines of a stream, as a sequence that reads each when it is asked for. Like a channel, it can be gone through once.

import { panic } from '../../base/errors.js'
import { allocate, scan, SIZE } from '../../base/meter.js'
import { resumable, type Steps } from '../../runtime/continuation.js'
import { Lock } from '../../scheduler/lock.js'
import { decode, encodingOf } from '../../text/encoding.js'
import { NIL, NONE } from '../../values/message.js'
import { BoxType, types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerOk, define, IMPURE, IMPURE_FALLBACK } from '../define.js'
import { END_OF_STREAM } from './byte-stream.js'
import { bufferedSourceOf, RECV, type BufferedSource } from './streamable.js'
import { MAX_UNCOUNTED } from './streams.js'

const [LINE_FEED, RETURN] = [10, 13]
/** Text in UTF-8 has no byte this high, so it starts a byte-order mark of UTF-16. */
const MARK = 0xfe

interface Lines {
  readonly stream: Value
  /** Fibers that share the sequence take turns, since a line may have to be waited for. */
  readonly lock: Lock
  count: number
  encoding: string | undefined
}

export const linesType = new BoxType<Lines>('gab\\lines')

const aStream = types.any

export const lineBuiltins = [
  ...define(
    aStream,
    { ...IMPURE_FALLBACK, fallbackFor: (value, _isBare, definitions) => definitions.answers(value, RECV) },
    {
      /** Its lines, without their ends, each read when it is needed. It decodes as `read` does, and a failure is a panic that names the line. @ours */
      'lines => sequence': (stream) => {
        allocate(SIZE.record)
        return linesType.wrap({ stream, count: 0, encoding: undefined, lock: new Lock() })
      },
    },
  ),
  ...define(linesType, IMPURE, {
    /** @unlisted Reads a line. */
    'seq\\init => ok: nil: string number | none:': (lines) => resumable(lines.lock.hold(nextLine(lines))),
    /** @unlisted Reads a line. */
    'seq\\next(cursor?) => ok: nil: string number | none:': (lines) => resumable(lines.lock.hold(nextLine(lines))),
  }),
]

function* nextLine(lines: Lines): Steps {
  const source = bufferedSourceOf(lines.stream)
  const { buffer } = source
  const fail = (problem: string): never => {
    throw panic(`lines: cannot read line ${lines.count + 1}: ${problem}`)
  }
  if (!(yield* holds(source, 1, fail))) return NONE
  if (lines.encoding === undefined) {
    yield* holds(source, buffer.bytes[0] >= MARK ? 4 : 1, fail)
    const found = encodingOf(buffer.bytes)
    lines.encoding = 'problem' in found ? fail(found.problem) : found.encoding
  }
  const [length, end] = yield* findEnd(source, lines.encoding, fail)
  const decoded = yield* decode(buffer.bytes.slice(0, length), lines.encoding, lines.count > 0)
  if ('problem' in decoded) return fail(decoded.problem)
  buffer.drop(Math.min(length + end, buffer.size))
  // A byte-order mark with nothing after it is no line.
  return end === 0 && decoded.text === '' ? NONE : answerOk(NIL, decoded.text, lines.count++)
}

/** Reads until there are `count` bytes in the buffer, and answers false if the stream ends first. */
function* holds(source: BufferedSource, count: number, fail: (problem: string) => never): Steps<boolean> {
  while (source.buffer.size < count) {
    const problem = yield* source.fill(false)
    if (problem === END_OF_STREAM) return false
    if (problem !== undefined) fail(problem)
  }
  return true
}

/** The length in bytes of the first line, and that of its end. */
function* findEnd(source: BufferedSource, encoding: string, fail: (problem: string) => never): Steps<[number, number]> {
  const { buffer } = source
  const width = encoding === 'UTF-8' ? 1 : 2
  const low = encoding === 'UTF-16BE' ? 1 : 0
  const unitAt = (bytes: Uint8Array, at: number): number =>
    width === 1 ? bytes[at] : bytes[at + low] + 256 * bytes[at + 1 - low]
  for (let at = 0; yield* holds(source, at + width, fail);) {
    const [{ bytes }, from] = [buffer, at]
    while (at + width <= bytes.length && unitAt(bytes, at) !== LINE_FEED && unitAt(bytes, at) !== RETURN) at += width
    scan(at - from)
    if (at > MAX_UNCOUNTED) fail(`It is longer than ${MAX_UNCOUNTED} bytes`)
    if (at + width > bytes.length) continue
    const mayBePair = unitAt(bytes, at) === RETURN && (yield* holds(source, at + 2 * width, fail))
    return [at, mayBePair && unitAt(buffer.bytes, at + width) === LINE_FEED ? 2 * width : width]
  }
  return [buffer.size, 0]
}
