// Gab indexes strings by grapheme (a user-perceived character). Finding grapheme boundaries is slow, so each run caches
// them for the strings that it has indexed, and a slice inherits the boundaries of its string. That keeps a loop that walks or
// shrinks a string linear in time.

import { remembered } from '../base/memo.js'
import { allocate, scan, spend } from '../base/meter.js'
import { atOnce, isPauseDue, type Work } from '../base/work.js'
import { payToFlatten } from './ropes.js'
import { TextCache } from './text-cache.js'

// Characters that never combine with each other into one grapheme, except for \r\n: Latin, Greek, Cyrillic, symbols,
// kana, Han and Hangul syllables. `MAY_COMBINE` adds the emoji other than skin tones and flags, which take two UTF-16
// units each. Text made only of these does not need Intl.Segmenter.
const LONE =
  '\\0-\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027\u2030-\u205e\u20a0-\u20c0\u2100-\u2bff\u3000-\u3029\u3041-\u3096\u309b-\u30ff\u4e00-\u9fff\uac00-\ud7a3'
const NOT_ONE_UNIT_EACH = new RegExp(`[^${LONE}]|\r\n`)
const MAY_COMBINE = new RegExp(`[^${LONE}\u{1f300}-\u{1f3fa}\u{1f400}-\u{1faff}]|\r\n`, 'u')
/** The segmenter takes time quadratic in the length of its input, so it is given windows of this length. */
const WINDOW = 256
const STEPS_PER_CHARACTER = 4
const WORTH_REMEMBERING = 16

let segmenter: Intl.Segmenter | undefined
const newCache = (): TextCache<Graphemes> => new TextCache()

export class Graphemes {
  readonly size: number

  /**
   * `bounds` are the offsets between graphemes, including both ends, relative to `bounds[0]`. It is undefined if every
   * grapheme is one UTF-16 unit.
   */
  private constructor(
    readonly text: string,
    private readonly bounds: Uint32Array | undefined,
  ) {
    this.size = bounds ? bounds.length - 1 : text.length
  }

  static of(text: string): Graphemes {
    return Graphemes.quickly(text) ?? atOnce(Graphemes.finding(text))
  }

  /** The fast path. Returns undefined if the text has to be segmented. */
  static quickly(text: string): Graphemes | undefined {
    if (text.length < WORTH_REMEMBERING)
      return NOT_ONE_UNIT_EACH.test(text) ? undefined : new Graphemes(text, undefined)
    const cache = remembered(newCache)
    const known = cache.find(payToFlatten(text))
    if (known) return known
    scan(text.length)
    return NOT_ONE_UNIT_EACH.test(text) ? undefined : cache.add(new Graphemes(text, undefined))
  }

  static *finding(text: string): Work<Graphemes> {
    allocate(4 * text.length)
    const bounds = new Uint32Array(text.length + 1)
    const count = MAY_COMBINE.test(text) ? yield* markGraphemes(text, bounds) : markCodePoints(text, bounds)
    const graphemes = new Graphemes(text, bounds.subarray(0, count + 1))
    return text.length < WORTH_REMEMBERING ? graphemes : remembered(newCache).add(graphemes)
  }

  at(index: number): string {
    return this.text.slice(this.offsetOf(index), this.offsetOf(index + 1))
  }

  /** The index of the grapheme that contains the UTF-16 unit at `offset`. */
  indexAt(offset: number): number {
    let [low, high] = [0, this.size]
    while (low < high) {
      const middle = (low + high + 1) >>> 1
      if (this.offsetOf(middle) <= offset) low = middle
      else high = middle - 1
    }
    return low
  }

  /** The engine shares the characters of a slice, so this copies nothing. */
  slice(from: number, end: number): string {
    const text = this.text.slice(this.offsetOf(from), this.offsetOf(end))
    allocate(32)
    if (text.length >= WORTH_REMEMBERING)
      remembered(newCache).addSlice(new Graphemes(text, this.bounds?.subarray(from, end + 1)))
    return text
  }

  private offsetOf(index: number): number {
    return this.bounds ? this.bounds[index] - this.bounds[0] : index
  }
}

// The next two functions write the end offset of every grapheme into `bounds`, and return the number of graphemes.
function markCodePoints(text: string, bounds: Uint32Array): number {
  let count = 0
  for (let end = 0; end < text.length;) bounds[++count] = end += isHighSurrogate(text.charCodeAt(end)) ? 2 : 1
  return count
}

function* markGraphemes(text: string, bounds: Uint32Array): Work<number> {
  segmenter ??= new Intl.Segmenter('en', { granularity: 'grapheme' })
  let count = 0
  for (let start = 0, width = WINDOW; start < text.length;) {
    // A window must not end inside a surrogate pair. Its last grapheme may go on, so the next window starts there.
    const end = Math.min(text.length, start + width + (isHighSurrogate(text.charCodeAt(start + width - 1)) ? 1 : 0))
    spend(STEPS_PER_CHARACTER * (end - start))
    const before = count
    for (const { index } of segmenter.segment(text.slice(start, end))) {
      if (index > 0) bounds[++count] = start + index
      if (index >= WINDOW) break
    }
    if (count === before && end === text.length) bounds[++count] = end
    width = count === before ? 2 * width : WINDOW
    start = bounds[count]
    if (isPauseDue(WINDOW)) yield
  }
  return count
}

export function isHighSurrogate(unit: number): boolean {
  return (unit & 0xfc00) === 0xd800
}
