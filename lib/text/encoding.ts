// Text to bytes and back. Bytes that are not text are never silently replaced.

import { allocateText } from '../base/meter.js'

/** Text, or why the bytes are not text. */
export type Decoded = { text: string } | { problem: string }

const encoder = new TextEncoder()

export function encode(text: string): Uint8Array {
  allocateText(text.length)
  return encoder.encode(text)
}

/** Exactly the characters in `bytes`, a byte-order mark included. */
export function decodeUtf8(bytes: Uint8Array): Decoded {
  return decode(bytes, 'UTF-8', true)
}

/** Text as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one. The mark is dropped. */
export function decodeDocument(bytes: Uint8Array): Decoded {
  const mark = bytes.subarray(0, 4).join()
  if (mark === '255,254,0,0' || mark === '0,0,254,255') return { problem: 'UTF-32 is not supported' }
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decode(bytes, 'UTF-16LE', false)
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decode(bytes, 'UTF-16BE', false)
  return decode(bytes, 'UTF-8', false)
}

function decode(bytes: Uint8Array, encoding: string, ignoreBOM: boolean): Decoded {
  allocateText(bytes.length)
  try {
    return { text: new TextDecoder(encoding, { fatal: true, ignoreBOM }).decode(bytes) }
  } catch (thrown) {
    if ((thrown as Error).name !== 'TypeError') throw new RangeError('the text is too long', { cause: thrown })
    return { problem: `Invalid ${encoding}` }
  }
}
