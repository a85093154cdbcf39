// Cutting strings into lists, and filling them out.

import { allocate, allocateText, checkCount, scan, SIZE, spend } from '../../base/meter.js'
import { isPauseDue, type Work } from '../../base/work.js'
import { resumable } from '../../runtime/continuation.js'
import type { Result } from '../../runtime/machine.js'
import { joinText } from '../../text/ropes.js'
import { search } from '../../text/search.js'
import { optional, takes, wholeNumberFrom } from '../../values/parameters.js'
import { listOf } from '../../values/record/record.js'
import { types } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, PURE_FALLBACK } from '../define.js'
import { someText, withGraphemes } from './strings.js'

const aFill = optional(someText, ' ')

export const textBuiltins = define(types.string, PURE_FALLBACK, {
  /** A list of all the pieces between the separators. @ours */
  'split_all(separator) => [string]': takes([someText], (self, separator) =>
    resumable(
      cutting(
        self,
        (start) => [search(self, separator, start), separator.length],
        () => true,
      ),
    ),
  ),
  /** A list of its lines, without their ends. @ours */
  'lines => [string]': (self) =>
    resumable(cutting(self, matchesOf(/\r\n?|\n/g, self), (line, isLast) => !isLast || line !== '')),
  /** A list of what stands between its white space. @ours */
  'words => [string]': (self) => resumable(cutting(self, matchesOf(/\s+/g, self), (word) => word !== '')),
  /** Made `width` graphemes long with `fill`, or spaces, before it. @ours */
  'pad_start(width fill?) => string': takes([wholeNumberFrom(0), aFill], (self, width, fill) =>
    withPadding(self, width, fill, (padding) => joinText(padding, self)),
  ),
  /** The same, after it. @ours */
  'pad_end(width fill?) => string': takes([wholeNumberFrom(0), aFill], (self, width, fill) =>
    withPadding(self, width, fill, (padding) => joinText(self, padding)),
  ),
  /** That many copies, joined. @ours */
  'repeat(count) => string': takes([wholeNumberFrom(0)], repeat),
})

/** Where the next separator from `start` is, or -1, and its length. */
type Finder = (start: number) => [index: number, length: number]

function matchesOf(pattern: RegExp, text: string): Finder {
  scan(text.length)
  return (start) => {
    pattern.lastIndex = start
    const match = pattern.exec(text)
    return match ? [match.index, match[0].length] : [-1, 0]
  }
}

function* cutting(text: string, find: Finder, keeps: (piece: string, isLast: boolean) => boolean): Work<Value> {
  const pieces: string[] = []
  for (let start = 0; ;) {
    const [index, length] = find(start)
    const piece = text.slice(start, index < 0 ? undefined : index)
    spend(1)
    allocate(2 * SIZE.item)
    if (keeps(piece, index < 0)) checkCount(pieces.push(piece))
    if (index < 0) return listOf(pieces)
    start = index + length
    if (isPauseDue()) yield
  }
}

function repeat(text: string, count: number): string {
  allocateText(text.length * count)
  return text === '' ? text : text.repeat(count)
}

function withPadding(text: string, width: number, fill: string, next: (padding: string) => Value): Result {
  return withGraphemes(text, ({ size }) => {
    const missing = Math.max(0, width - size)
    return withGraphemes(fill, (filling) =>
      next(repeat(fill, Math.floor(missing / filling.size)) + filling.slice(0, missing % filling.size)),
    )
  })
}
