// Where journals are kept. A store knows nothing of what their lines mean, so a new one is a few queries.

import { misuse } from '../base/errors.js'

/** Keeps a journal for each run, as a list of lines. Each is a JSON object, and the first has the run's `id`. */
export interface Store {
  /** The lines of a journal, without the first `from`. A journal that does not exist has none. */
  read(id: string, from: number): Promise<readonly string[]>
  /**
   * Adds `lines` if the journal has just `position` lines, and answers `true` once they are safe from a crash. If another
   * has written first, it adds nothing and answers `false`. A crash may leave only the first few of them.
   */
  append(id: string, position: number, lines: readonly string[]): Promise<boolean>
  /**
   * Takes the right to run the steps of `id`, and answers a function that gives it back. If another caller has it, it
   * answers `undefined` at once. The lock must come free when its holder dies. It does not bar `append`.
   */
  tryLock(id: string): Promise<(() => Promise<void>) | undefined>
  /** The ids of all journals. */
  list(): Promise<readonly string[]>
  /** Deletes a journal, if there is one. */
  remove(id: string): Promise<void>
}

const METHODS = ['read', 'append', 'tryLock', 'list', 'remove'] as const

/** @internal */
export function checkStore(store: Store): Store {
  if (METHODS.every((name) => typeof (store as Partial<Store> | null)?.[name] === 'function')) return store
  throw misuse(`a store needs the methods ${METHODS.join(', ')}, as that of fileStore('runs') has`)
}

/** A store that lasts as long as the process does. */
export function memoryStore(): Store {
  const journals = new Map<string, string[]>()
  const locked = new Set<string>()
  return {
    read: (id, from) => Promise.resolve(journals.get(id)?.slice(from) ?? []),
    append(id, position, lines): Promise<boolean> {
      const journal = journals.get(id) ?? []
      if (journal.length !== position) return Promise.resolve(false)
      for (const line of lines) journal.push(line)
      journals.set(id, journal)
      return Promise.resolve(true)
    },
    tryLock(id): Promise<(() => Promise<void>) | undefined> {
      if (locked.has(id)) return Promise.resolve(undefined)
      locked.add(id)
      return Promise.resolve(() => Promise.resolve(void locked.delete(id)))
    },
    list: () => Promise.resolve([...journals.keys()]),
    remove: (id) => Promise.resolve(void journals.delete(id)),
  }
}
