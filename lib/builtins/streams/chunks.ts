// What the host's streams give, as bytes.

import { isHighSurrogate } from '../../text/graphemes.js'
import type { Chunk } from './byte-stream.js'

/** What a device reads to say: ask again. */
export const NO_BYTES = new Uint8Array(0)

const encoder = new TextEncoder()

export class ChunkEncoder {
  /** Half a character, whose other half is in the next chunk. */
  private half = ''

  bytesOf(chunk: unknown): Uint8Array {
    if (typeof chunk === 'string') {
      const text = this.half + chunk
      this.half = isHighSurrogate(text.charCodeAt(text.length - 1)) ? text.slice(-1) : ''
      return encoder.encode(text.slice(0, text.length - this.half.length))
    }
    const bytes = viewOf(chunk)
    const before = this.atEnd()
    return before ? Uint8Array.from([...before, ...bytes]) : bytes
  }

  /** What is left when the stream ends. */
  atEnd(): Chunk {
    const { half } = this
    this.half = ''
    return half === '' ? null : encoder.encode(half)
  }
}

function viewOf(chunk: unknown): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength)
  if (Object.prototype.toString.call(chunk) === '[object ArrayBuffer]') return new Uint8Array(chunk as ArrayBuffer)
  throw new Error('Stream gave something other than bytes or text')
}
