// Bytes as text. The platform's `btoa` and `atob` go by way of a string that has one character for each byte.

import { allocateText } from '../../base/meter.js'

/** A call takes only so many arguments. It is a multiple of 3, so that only the last piece is padded. */
const PIECE = 3 * 2 ** 10

export function toBase64(bytes: Uint8Array): string {
  allocateText(bytes.length)
  let text = ''
  for (let at = 0; at < bytes.length; at += PIECE) text += btoa(String.fromCharCode(...bytes.subarray(at, at + PIECE)))
  return text
}

export function fromBase64(text: string): Uint8Array {
  const characters = atob(text)
  allocateText(characters.length)
  return new Uint8Array(characters.length).map((_, at) => characters.charCodeAt(at))
}
