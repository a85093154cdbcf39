// A set of strings for the census, which gives back the one that it has for any that is equal.

/** V8 hashes a longer string by its length alone. */
const HASHED = 16_383
const COMPARED_PER_BYTE = 1024

export class Texts {
  private readonly short = new Map<string, string>()
  /** By their length, and then in order. */
  private readonly long = new Map<number, string[]>()
  private compared = 0

  find(text: string): string | undefined {
    if (text.length <= HASHED) return this.short.get(text)
    const alike = this.long.get(text.length) ?? []
    const known = alike[this.placeOf(text, alike)] as string | undefined
    return known === text ? known : undefined
  }

  add(text: string): string {
    if (text.length <= HASHED) return this.short.set(text, text).get(text) as string
    const alike = this.long.get(text.length) ?? []
    this.long.set(text.length, alike)
    alike.splice(this.placeOf(text, alike), 0, text)
    return text
  }

  /** The comparing that has been done since the last call, as bytes to count, so that it cannot go on for long. */
  takeEffort(): number {
    const bytes = this.compared / COMPARED_PER_BYTE
    this.compared = 0
    return bytes
  }

  private placeOf(text: string, alike: readonly string[]): number {
    let [low, high] = [0, alike.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if (alike[middle] === text) return middle
      this.compared += text.length
      if (alike[middle] < text) low = middle + 1
      else high = middle
    }
    return low
  }
}
