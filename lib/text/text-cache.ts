// What a run has worked out about some strings, found by their text. It is bounded by their total length.

import { meter, spend } from '../base/meter.js'

/** In UTF-16 units. Under a memory limit the cache is not counted, so it is kept smaller. */
const ROOM = { usual: 2 ** 22, limited: 2 ** 19 }
/** Even a short string may be a slice that keeps a long one alive, so each entry counts as this much more. */
const UNITS_PER_ENTRY = 4096
/** This many entries stay, however long they are. */
const NEWEST = { usual: 8, limited: 2 }
/** V8 hashes a longer string by its length alone, so to find one may compare it with others. */
const HASHED = 16_383

export class TextCache<Entry extends { readonly text: string }> {
  private readonly entries = new Map<string, Entry>()
  /** The newest first. To hash a slice would read all of it, though to make one reads nothing. */
  private readonly slices: Entry[] = []
  private units = 0

  find(text: string): Entry | undefined {
    if (text.length > HASHED) spend((text.length >> 14) * (1 + (this.entries.size >> 3)))
    for (const slice of this.slices) if (slice.text === text) return slice
    return this.entries.get(text)
  }

  add(entry: Entry): Entry {
    const { entries } = this
    entries.set(entry.text, entry)
    this.units += entry.text.length + UNITS_PER_ENTRY
    if (this.units <= ROOM[kind()]) return entry
    // Half goes at once, because a Map is slow to give up its oldest entries one by one.
    for (const text of entries.keys()) {
      if (this.units <= ROOM[kind()] / 2 || entries.size <= NEWEST[kind()]) break
      entries.delete(text)
      this.units -= text.length + UNITS_PER_ENTRY
    }
    return entry
  }

  addSlice(entry: Entry): void {
    if (this.slices.unshift(entry) > NEWEST[kind()]) this.slices.pop()
  }
}

function kind(): 'usual' | 'limited' {
  return meter.memory ? 'limited' : 'usual'
}
