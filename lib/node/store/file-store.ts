// A store that keeps each journal in a file of its own.

import { mkdir, readdir, readFile, rm } from 'node:fs/promises'
import { dirname, join, resolve } from 'node:path'
import { misuse } from '../../base/errors.js'
import type { Store } from '../../durable/store.js'
import { idIn, nameOf } from './file-names.js'
import { lock, tryLock } from './folder-lock.js'
import { LineFiles } from './line-files.js'
import { orIfMissing, syncFolder, writeSynced } from './syncing.js'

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
        const path = pathOf(id, JOURNAL)
        // A name that had to be shortened does not tell `list` the id.
        if (position === 0 && idIn(nameOf(id)) === undefined && (await files.read(path, 0)).length === 0)
          await writeSynced(pathOf(id, '.id'), JSON.stringify(id))
        const isWritten = await files.append(path, position, lines)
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
        if (!file.endsWith(JOURNAL)) continue
        const name = file.slice(0, -JOURNAL.length)
        const id = idIn(name) ?? (await idInFile(join(root, `${name}.id`)))
        if (id !== undefined) ids.push(id)
      }
      return ids.sort()
    },

    remove: (id) =>
      changing(id, async () => {
        for (const ending of [JOURNAL, '.id']) await rm(pathOf(id, ending), { force: true })
        await syncFolder(root)
      }),
  }
}

async function idInFile(path: string): Promise<string | undefined> {
  const text = await orIfMissing(readFile(path, 'utf8'), undefined)
  return text === undefined ? undefined : (JSON.parse(text) as string)
}
