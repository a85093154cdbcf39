// String search and comparison that are metered and take linear time on any input.

import { scan, spend } from '../base/meter.js'
import { payToFlatten } from './ropes.js'

/** The native `indexOf` can take time proportional to the product of the two lengths, so it gets only short needles. */
const SHORT_NEEDLE = 32

/** Finds a needle in a stream of code units or bytes, fed one at a time (the Knuth-Morris-Pratt algorithm). */
export class Matcher {
  private readonly fallback: Uint32Array
  private matched = 0

  constructor(private readonly needle: ArrayLike<number>) {
    spend(needle.length)
    this.fallback = new Uint32Array(needle.length)
    for (let index = 1; index < needle.length; index++)
      this.fallback[index] = this.extend(this.fallback[index - 1], needle[index])
  }

  /** Whether `unit` completes the needle. */
  feed(unit: number): boolean {
    this.matched = this.extend(this.matched, unit)
    if (this.matched < this.needle.length) return false
    this.matched = 0
    return true
  }

  private extend(matched: number, unit: number): number {
    while (matched > 0 && this.needle[matched] !== unit) matched = this.fallback[matched - 1]
    return this.needle[matched] === unit ? matched + 1 : 0
  }
}

/** As `text.indexOf(needle, from)`. */
export function search(text: string, needle: string, from = 0): number {
  payToFlatten(text)
  if (needle.length <= SHORT_NEEDLE) {
    const index = text.indexOf(needle, from)
    scan(((index < 0 ? text.length : index) - from) * (1 + (needle.length >> 3)))
    return index
  }
  if (needle.length > text.length - from) return -1
  scan(needle.length)
  const matcher = new Matcher(new Uint16Array(needle.length).map((_, index) => needle.charCodeAt(index)))
  for (let index = from; index < text.length; index++) {
    if (index % 8 === 0) spend(1)
    if (matcher.feed(text.charCodeAt(index))) return index + 1 - needle.length
  }
  return -1
}

/** Orders by code point, where JavaScript's `<` orders by UTF-16 unit. */
export function compareText(a: string, b: string): number {
  const length = Math.min(payToFlatten(a).length, payToFlatten(b).length)
  let index = 0
  while (index < length && a.charCodeAt(index) === b.charCodeAt(index)) index++
  scan(index)
  return index === length ? a.length - b.length : rank(a.charCodeAt(index)) - rank(b.charCodeAt(index))
}

/** Sorts surrogates after all other units, because the code points that they encode are higher. */
function rank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x10000 : unit
}
