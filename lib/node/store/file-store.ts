// A store that keeps each journal in a file of its own.

import { mkdir, readdir, rm } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { misuse } from '../../base/errors.js'
import type { Store } from '../../durable/store.js'
import { idIn, nameOf } from './file-names.js'
import { lock, removeIfAbandoned, tryLock } from './folder-lock.js'
import { LineFiles } from './line-files.js'
import { orIfMissing, syncFolder } from './syncing.js'

const JOURNAL = '.jsonl'

/**
 * A store for `durable`, in `folder`, which is made when it is first needed. It syncs each write to the disk before it
 * answers. Any number of processes may share the folder.
 */
export function fileStore(folder: string): Store {
  if (typeof folder !== 'string' || folder === '')
    throw misuse("fileStore needs the path of a folder: fileStore('runs')")
  const root = resolve(folder)
  const files = new LineFiles()
  const pathOf = (id: string, ending: string): string => join(root, nameOf(id) + ending)

  async function makeRoot(): Promise<void> {
    const outermost = await mkdir(root, { recursive: true })
    if (outermost === undefined) return
    for (let made = root; made.length >= outermost.length; made = dirname(made)) await syncFolder(dirname(made))
  }

  /** To check a journal's length and to change it must be one act. */
  async function changing<Out>(id: string, change: () => Promise<Out>): Promise<Out> {
    await makeRoot()
    const unlock = await lock(pathOf(id, '.writing'))
    try {
      return await change()
    } finally {
      await unlock()
    }
  }

  return {
    read: (id, from) => files.read(pathOf(id, JOURNAL), from),

    append: (id, position, lines) =>
      changing(id, async () => {
        const isWritten = await files.append(pathOf(id, JOURNAL), position, lines)
        if (isWritten && position === 0) await syncFolder(root)
        return isWritten
      }),

    async tryLock(id): ReturnType<Store['tryLock']> {
      await makeRoot()
      return tryLock(pathOf(id, '.running'))
    },

    async list(): Promise<string[]> {
      const ids: string[] = []
      for (const file of await orIfMissing(readdir(root), [])) {
        await removeIfAbandoned(join(root, file))
        if (!file.endsWith(JOURNAL)) continue
        const name = file.slice(0, -JOURNAL.length)
        const id = idIn(name) ?? idInFirstLine(await files.read(join(root, file), 0))
        if (id !== undefined && nameOf(id) === name) ids.push(id)
      }
      return ids.sort()
    },

    remove: (id) =>
      changing(id, async () => {
        await rm(pathOf(id, JOURNAL), { force: true })
        await syncFolder(root)
      }),
  }
}

/** For a journal whose file's name has been shortened. It may be damaged, so its line is not parsed whole. */
function idInFirstLine([line = '']: readonly string[]): string | undefined {
  const [, quoted] = /"id":("(?:[^"\\\p{Cc}]|[\x7f-\x9f]|\\["\\bfnrt]|\\u[\da-f]{4})*")/u.exec(line) ?? []
  return quoted && (JSON.parse(quoted) as string)
}
