// Text to bytes and back. Bytes that are not text are never silently replaced.

import { allocateText } from '../base/meter.js'
import { isPauseDue, type Work } from '../base/work.js'
import { markUnflattened } from './ropes.js'

/** Text, or why the bytes are not text. */
export type Decoded = { text: string } | { problem: string }

const TAB = 9
const SPACE = 32

const encoder = new TextEncoder()
/** Decoding goes piece by piece: the platform refuses a large input even if its text would fit in a string. */
const PIECE = 2 ** 20

export function encode(text: string): Uint8Array {
  allocateText(text.length)
  return encoder.encode(text)
}

/** Exactly the characters in `bytes`, a byte-order mark included. */
export function decodeUtf8(bytes: Uint8Array): Work<Decoded> {
  return decode(bytes, 'UTF-8', true)
}

/** Text as editors save it: UTF-8 with or without a byte-order mark, or UTF-16 with one. The mark is dropped. */
export function* decodeDocument(bytes: Uint8Array): Work<Decoded> {
  const found = encodingOf(bytes)
  return 'problem' in found ? found : yield* decode(bytes, found.encoding, false)
}

/** The encoding of a document that starts with `bytes`. */
export function encodingOf(bytes: Uint8Array): { encoding: string } | { problem: string } {
  const mark = bytes.subarray(0, 4).join()
  if (mark === '255,254,0,0' || mark === '0,0,254,255') return { problem: 'UTF-32 is not supported' }
  const encoding = mark.startsWith('255,254') ? 'UTF-16LE' : mark.startsWith('254,255') ? 'UTF-16BE' : 'UTF-8'
  if (encoding === 'UTF-8' && looksLikeUtf16(bytes))
    return { problem: 'This looks like UTF-16 or UTF-32 with no byte-order mark: save it with one, or as UTF-8' }
  return { encoding }
}

/**
 * Detects UTF-16 that has no byte-order mark. For most alphabets, nearly every second byte then looks like a control
 * character, including some that real text never contains.
 */
function looksLikeUtf16(bytes: Uint8Array): boolean {
  const start = bytes.subarray(0, 512)
  return [0, 1].some((side) => {
    const half = start.filter((_, index) => index % 2 === side)
    const controls = half.filter((byte) => byte < SPACE)
    return controls.length >= Math.max(2, 0.75 * half.length) && controls.some((byte) => byte < TAB)
  })
}

export function* decode(bytes: Uint8Array, encoding: string, ignoreBOM: boolean): Work<Decoded> {
  allocateText(bytes.length)
  const decoder = new TextDecoder(encoding, { fatal: true, ignoreBOM })
  let text = ''
  for (let start = 0; start < bytes.length; start += PIECE) {
    try {
      text += decoder.decode(bytes.subarray(start, start + PIECE), { stream: start + PIECE < bytes.length })
    } catch (thrown) {
      return { problem: (thrown as Error).name === 'TypeError' ? `Invalid ${encoding}` : 'Too long for a string' }
    }
    if (isPauseDue(Math.min(PIECE, bytes.length) >> 8)) yield
  }
  return { text: markUnflattened(text) }
}
