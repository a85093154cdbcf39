// String literals: where one ends, and the text it stands for.

import { matchEnd } from './spelling.js'
import { GrammarError, type Details } from './syntax-error.js'

const ESCAPES = new Map(
  Object.entries({ n: '\n', r: '\r', t: '\t', 0: '\0', e: '\x1b', '\\': '\\', "'": "'", '"': '"', '{': '{' }),
)
const ESCAPE = /\\(?:u\[([0-9a-fA-F]{1,6})\]|(.))/gsu
const PLAIN_RUN = /[^'\\\n]*/y
const ESCAPE_HINT = String.raw`the escapes are \n \r \t \0 \e \\ \' \" \{ and \u[2502]; "…" takes text as it is`

/** The offset where the string literal at `start` ends, or `start` itself if no literal starts there. */
export function stringEnd(text: string, start: number): number {
  if (text[start] === '"') return rawStringEnd(text, start)
  if (text[start] !== "'") return start
  let end = matchEnd(PLAIN_RUN, text, start + 1)
  while (text[end] === '\\' && end + 1 < text.length && text[end + 1] !== '\n') end = matchEnd(PLAIN_RUN, text, end + 2)
  if (text[end] === "'") return end + 1
  throw unclosed(start, end, { hint: `close it with ' on the same line, or use "…" for several lines` })
}

function rawStringEnd(text: string, start: number): number {
  const close = text.indexOf('"', start + 1)
  if (close < 0) throw unclosed(start, text.trimEnd().length, { hint: 'close it with "', isIncomplete: true })
  return close + 1
}

function unclosed(start: number, end: number, details: Details): GrammarError {
  return new GrammarError(
    'this string is never closed',
    { start: end, length: 1 },
    { ...details, opening: { start, length: 1 } },
  )
}

/** The value of a string literal, with its escapes decoded. `image` is its source text, found at offset `start`. */
export function stringValue(image: string, start: number): string {
  const inside = image.slice(1, -1)
  if (image[0] === '"') return inside
  return inside.replace(ESCAPE, (escape: string, hex: string | undefined, letter: string, offset: number) => {
    const value = hex === undefined ? ESCAPES.get(letter) : character(parseInt(hex, 16))
    if (value !== undefined) return value
    const at = { start: start + 1 + offset, length: escape.length }
    throw new GrammarError(`${escape} is not an escape`, at, { hint: ESCAPE_HINT })
  })
}

function character(codePoint: number): string | undefined {
  return codePoint <= 0x10ffff ? String.fromCodePoint(codePoint) : undefined
}
