// Where an execution stands in its run's history. While entries are left, the script is being replayed, and all that it
// does must match them. After the last one, what it does is noted, to be written down.

import type { GabError } from '../base/errors.js'
import { shorten } from '../values/show.js'
import type { Answer, Call, Entry, HistoryEntry } from './journal/entries.js'
import { JournalError } from './journal/journal-error.js'
import type { Journal, Numbered } from './journal/journal.js'

const MEND_THE_CAUSE =
  'the journal is unchanged: give the run the steps, globals, limits and extensions that it had, and resume it'

export class History {
  /** What has happened since the last write. */
  readonly unwritten: Entry[] = []
  private readonly entries: readonly Numbered<HistoryEntry>[]
  private position = 0

  constructor(private readonly journal: Journal) {
    this.entries = journal.takeHistory()
  }

  get isReplaying(): boolean {
    return this.position < this.entries.length
  }

  /** The entry of this type that comes next. After the replay, it is made and noted. `action` is for the error. */
  next<Type extends HistoryEntry['type']>(
    type: Type,
    action: string,
    make: () => HistoryEntry & { type: Type },
  ): HistoryEntry & { type: Type } {
    if (this.isReplaying) {
      if (this.entries[this.position].entry.type !== type) throw this.strayed(action)
      return this.entries[this.position++].entry as HistoryEntry & { type: Type }
    }
    const entry = make()
    this.unwritten.push(entry)
    return entry
  }

  addCall(call: Call): void {
    if (!this.isReplaying) this.unwritten.push(call)
    else if (JSON.stringify(this.entries[this.position].entry) === JSON.stringify(call)) this.position++
    else throw this.strayed(describe(call))
  }

  /** Call when no fiber can go on. Answers nothing once the replay is over. `isAwaited` says if a call is still open. */
  nextAnswer(isAwaited: (call: number) => boolean): Answer | undefined {
    for (; this.isReplaying; this.position++) {
      const { entry } = this.entries[this.position]
      if (entry.type === 'waiting') continue
      if (entry.type !== 'answer') throw this.strayed('waits')
      if (!isAwaited(entry.call)) throw this.strayed('has given that call up')
      this.position++
      return entry
    }
    return undefined
  }

  /** `action` is what the replay does instead of the next entry. */
  strayed(action: string, cause?: GabError): JournalError {
    const { line, entry } = this.entries[Math.min(this.position, this.entries.length - 1)]
    const text = `has strayed from its journal: at line ${line} it ${describe(entry)}, but the replay ${action}`
    return new JournalError(this.journal.id, 'strayed', text, { hints: [MEND_THE_CAUSE], ...(cause && { cause }) })
  }
}

function describe(entry: HistoryEntry): string {
  if (entry.type === 'answer') return `gets the answer to call ${entry.call}`
  if (entry.type !== 'call')
    return {
      clock: 'reads the clock',
      random: 'draws a random number',
      waiting: 'waits',
      done: 'ends',
      failed: 'fails',
    }[entry.type]
  if ('step' in entry) return `calls ${entry.step}(${shorten(JSON.stringify(entry.args).slice(1, -1), 500)})`
  return 'event' in entry ? `waits for the event ${JSON.stringify(entry.event)}` : `waits until ${entry.until}`
}
