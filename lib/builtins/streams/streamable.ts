// What any value that answers `stream\send` and `stream\recv` gets on top of them.

import { GabError } from '../../base/errors.js'
import { allocateText, scan } from '../../base/meter.js'
import { after, hold, resumable, type Steps } from '../../runtime/continuation.js'
import { firstOf, selectorOf, type Settled } from '../../runtime/machine.js'
import { ask } from '../../runtime/send.js'
import { currentInterpreter } from '../../scheduler/thread.js'
import { decodeDocument } from '../../text/encoding.js'
import { Matcher } from '../../text/search.js'
import { Binary } from '../../values/binary.js'
import { intern, isTruthy, NIL, OK } from '../../values/message.js'
import { parameter, takes } from '../../values/parameters.js'
import { asText, brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { answerErr, answerOk, define, IMPURE } from '../define.js'
import { bytesOf } from '../scalars/binaries.js'
import { withTexts } from '../scalars/printing.js'
import { ByteBuffer, END_OF_STREAM, type StreamProblem } from './byte-stream.js'
import { fill, MAX_UNCOUNTED, streamIn, takeBytes } from './streams.js'

const SEND = intern('stream\\send')
export const RECV = intern('stream\\recv')

/** The engine's longest string, in UTF-16. */
const MAX_TEXT = 2 ** 30 - 48

const aDelimiter = parameter(
  'a string or binary that is not empty',
  (value) => (typeof value === 'string' && value !== '') || (value instanceof Binary && value.size > 0),
)

export const streamableBuiltins = define(types.any, IMPURE, {
  /** Sends a binary, or any other value's text. */
  'write(value) => ok: nil: | err: string': takes([types.any], write),
  /** The same, but it answers the stream. */
  '<!(value) => self | err: string': takes([types.any], (self, value) =>
    after(write(self, value), (answer) => (isTruthy(firstOf(answer)) ? self : answer)),
  ),
  /** The rest as one string. It drops a byte-order mark, and reads UTF-16 that has one. UTF-16 with none is an `err:`. */
  'read => string | err: string': (self) => resumable(readAll(bufferedSourceOf(self))),
  /** The bytes before the delimiter, which it consumes. It gives up after 64 MiB. */
  'until(delimiter) => ok: binary | err: string': takes([aDelimiter], (self, delimiter) =>
    resumable(readUntil(bufferedSourceOf(self), bytesOf(delimiter))),
  ),
})

function write(streamable: Value, value: Value): Settled {
  return withTexts([value], ([part]) => ask(streamable, SEND, [new Binary(bytesOf(part))])) as Settled
}

export interface BufferedSource {
  readonly buffer: ByteBuffer
  /** Adds to the buffer. It must not take more than one byte unless it `mayReadAhead`, or can keep what is left over. */
  fill(mayReadAhead: boolean): Steps<StreamProblem | undefined>
}

/** A builtin stream lends its own buffer, so that bytes read ahead, or read before a failure, stay for the next call. */
export function bufferedSourceOf(streamable: Value): BufferedSource {
  const stream = streamIn(streamable)
  if (stream && selectorOf(RECV).isBuiltinFor(streamable)) return { buffer: stream.buffer, fill: () => fill(stream) }

  const buffer = bufferFor(streamable)
  let isHeld = false
  function* receive(args: readonly Value[]): Steps<StreamProblem | undefined> {
    if (!isHeld) isHeld = Boolean(yield* hold(buffer))
    const [status = NIL, payload = NIL] = yield ask(streamable, RECV, args)
    if (!isTruthy(status)) return asText(payload)
    if (status !== OK || !(payload instanceof Binary)) {
      throw new GabError(
        'type-mismatch',
        `stream\\recv: must answer (ok: binary) or (err: text), but answered (${brief(status)} ${brief(payload)})`,
      )
    }
    buffer.add(payload.bytes)
    allocateText(payload.size)
    return undefined
  }
  return {
    buffer,
    *fill(mayReadAhead): Steps<StreamProblem | undefined> {
      return (yield* receive([1])) ?? (mayReadAhead ? yield* receive([]) : undefined)
    },
  }
}

const buffers = (): WeakMap<object, ByteBuffer> => new WeakMap()

/** What a failed `read` or `until` has taken from a script's own streamable waits here for the next. */
function bufferFor(streamable: Value): ByteBuffer {
  if (typeof streamable !== 'object') return new ByteBuffer()
  const kept = currentInterpreter().state(buffers)
  if (!kept.has(streamable)) kept.set(streamable, new ByteBuffer())
  return kept.get(streamable) as ByteBuffer
}

function* readAll(reader: BufferedSource): Steps {
  const { buffer } = reader
  let problem: StreamProblem | undefined
  while (problem === undefined) problem = buffer.size > MAX_TEXT ? 'Too long for a string' : yield* reader.fill(true)
  if (problem !== END_OF_STREAM) return answerErr(problem)
  const { bytes } = buffer
  const decoded = yield* decodeDocument(bytes)
  if ('problem' in decoded) return answerErr(decoded.problem)
  buffer.drop(Math.min(bytes.length, buffer.size))
  return decoded.text
}

function* readUntil(reader: BufferedSource, delimiter: Uint8Array): Steps {
  const { buffer } = reader
  for (;;) {
    // The search starts over if another fiber takes from the buffer during a wait.
    const { taken } = buffer
    const matcher = new Matcher(delimiter)
    for (let searched = 0; buffer.taken === taken;) {
      const { bytes } = buffer
      const from = searched
      let isFound = false
      while (!isFound && searched < bytes.length) isFound = matcher.feed(bytes[searched++])
      scan(searched - from)
      if (isFound) {
        const line = takeBytes(reader, searched - delimiter.length)
        buffer.drop(delimiter.length)
        return answerOk(line)
      }
      const problem =
        searched > MAX_UNCOUNTED ? `No delimiter within ${MAX_UNCOUNTED} bytes` : yield* reader.fill(false)
      if (problem !== undefined) return answerErr(problem)
    }
  }
}
