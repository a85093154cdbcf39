// Decodes Gab source files in the encodings that editors commonly save.

import { GabError } from '../base/errors.js'
import { atOnce } from '../base/work.js'
import { decodeDocument } from '../text/encoding.js'

/**
 * @internal The text of a source file's bytes: UTF-8, or UTF-16 with a byte-order mark.
 * Anything else is a `syntax` error that names the file, as `name`, and the cause.
 */
export function decodeSource(bytes: Uint8Array, name: string): string {
  const decoded = atOnce(decodeDocument(bytes))
  if ('text' in decoded) return decoded.text
  const cause = decoded.problem + placeOfBadByte(bytes, decoded.problem)
  throw new GabError('syntax', `${name} is not valid text: ${cause}`, { hints: ['save it as UTF-8'] })
}

function placeOfBadByte(bytes: Uint8Array, problem: string): string {
  if (problem !== 'Invalid UTF-8') return ''
  const lenient = new TextDecoder().decode(bytes)
  return ` on line ${lenient.slice(0, lenient.indexOf('\ufffd')).split(/\r\n?|\n/).length}`
}
