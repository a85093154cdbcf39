// One run's journal, as far as this caller has read or written it.

import { hostError } from '../../base/errors.js'
import { brief } from '../../values/show.js'
import type { Store } from '../store.js'
import type { Ending, Entry, HistoryEntry, ModuleAnswer, Sent, Start, Waiting } from './entries.js'
import { JournalError } from './journal-error.js'
import { damaged, entryIn, lineOf } from './lines.js'

/** An entry with the number of its line. */
export interface Numbered<Kind extends Entry> {
  readonly line: number
  readonly entry: Kind
}

export class Journal {
  /** How many lines it has. With none, the run has not been started. */
  length = 0
  start!: Start
  /** Set if the run is at rest. */
  rest: Waiting | Ending | { readonly type: 'cancelled' } | undefined = undefined
  readonly modules: ModuleAnswer[] = []
  printed = 0
  /** Every event that was sent, by its line. */
  readonly sent = new Map<number, Sent>()
  private readonly history: Numbered<HistoryEntry>[] = []
  /** For each name, the lines of the events that no fiber has taken yet, oldest first. */
  private readonly untaken = new Map<string, Set<number>>()

  private constructor(
    private readonly store: Store,
    readonly id: string,
  ) {}

  static async read(store: Store, id: string): Promise<Journal> {
    const journal = new Journal(store, id)
    await journal.catchUp()
    return journal
  }

  get isFinished(): boolean {
    return this.rest !== undefined && this.rest.type !== 'waiting'
  }

  /** Whether it has something to do at the time `now`. One that is not at rest has been cut short, or is running. */
  isDue(now: number): boolean {
    const { rest } = this
    if (rest?.type !== 'waiting') return rest === undefined && this.length > 0
    return Date.parse(rest.until ?? '') <= now || rest.events.some((event) => this.untaken.has(event))
  }

  /** After a replay, this means that another caller has run the script too. */
  get hasHistoryToTake(): boolean {
    return this.history.length > 0
  }

  /** The history that has been read from the store since the last time. What this caller writes is not part of it. */
  takeHistory(): Numbered<HistoryEntry>[] {
    return this.history.splice(0)
  }

  /** The oldest event of each name that no fiber has taken. */
  *inbox(): Iterable<Numbered<Sent>> {
    for (const [line] of this.untaken.values()) yield { line, entry: this.sent.get(line) as Sent }
  }

  /** Reads what others have written meanwhile. */
  async catchUp(): Promise<void> {
    for (const line of await askStore(() => this.store.read(this.id, this.length))) {
      const entry = entryIn(line, this.length + 1, this.id)
      if (this.add(entry)) this.history.push({ line: this.length, entry: entry as HistoryEntry })
    }
  }

  /** If another has written first, it reads that instead, and answers `false`. */
  async tryAppend(entries: readonly Entry[]): Promise<boolean> {
    const { length } = this
    const lines = entries.map((entry, index) => lineOf(entry, length + index + 1))
    if (await askStore(() => this.store.append(this.id, length, lines))) {
      for (const entry of entries) this.add(entry)
      return true
    }
    await this.catchUp()
    if (this.length > length) return false
    throw new JournalError(this.id, 'missing', 'has had its journal removed meanwhile')
  }

  /** Answers whether the entry is part of the history. */
  private add(entry: Entry): boolean {
    const line = ++this.length
    switch (entry.type) {
      case 'start':
        if (entry.id !== this.id) throw damaged(this.id, line, `is that of the run ${brief(entry.id, 200)}`)
        this.start = entry
        for (const module of entry.modules) this.modules.push(module)
        return false
      case 'module':
        this.modules.push(entry)
        return false
      case 'printed':
        this.printed = entry.count
        return false
      case 'sent':
        this.sent.set(line, entry)
        this.untaken.set(entry.event, (this.untaken.get(entry.event) ?? new Set<number>()).add(line))
        return false
      case 'cancelled':
        this.rest = entry
        return false
      case 'waiting':
      case 'done':
      case 'failed':
        this.rest = entry
        return true
      case 'answer':
      case 'call':
      case 'clock':
      case 'random':
        if (entry.type === 'answer' && entry.line !== undefined) this.take(entry.line)
        this.rest = undefined
        return true
      default:
        throw damaged(this.id, line, 'is of no known type')
    }
  }

  private take(line: number): void {
    const event = this.sent.get(line)?.event as string
    const lines = this.untaken.get(event)
    if (!lines?.delete(line)) throw damaged(this.id, this.length, 'takes an event that is not there')
    if (lines.size === 0) this.untaken.delete(event)
  }
}

/** A store is the host's code, and may throw anything. */
export async function askStore<Out>(request: () => Promise<Out>): Promise<Out> {
  try {
    return await request()
  } catch (thrown) {
    throw hostError(thrown)
  }
}
