// A lock between processes that comes free when its holder dies. Node has no `flock`.
//
// The lock is a folder with one entry, whose name says who holds it. A contender prepares such a folder and renames it
// into place, which fails unless the place is free or empty. A dead holder's entry is deleted by its own name, so two
// contenders cannot both take the lock over. Packages such as proper-lockfile delete a stale lock by its path, and can.

import { mkdir, readdir, rename, rm, rmdir, stat, utimes } from 'node:fs/promises'
import { join } from 'node:path'
import { setTimeout as delay } from 'node:timers/promises'
import type { Unlock } from '../../durable/locking.js'
import { codeOf } from '../io/problems.js'
import { fateOf, newHolderName } from './holders.js'
import { orIfMissing } from './syncing.js'

/** A holder renews its entry this often. One of whose process nothing is known counts as dead after `STALE_MS`. */
const RENEWAL_MS = 5000
const STALE_MS = 30_000

/** Windows has the last of these. */
const CODES_FOR_TAKEN = ['ENOTEMPTY', 'EEXIST', 'EPERM']

export async function tryLock(path: string): Promise<Unlock | undefined> {
  if (!(await isFree(path))) return undefined
  const holder = newHolderName()
  const prepared = `${path}@${holder}`
  await mkdir(join(prepared, holder), { recursive: true })
  try {
    await rename(prepared, path)
  } catch (error) {
    await rm(prepared, { recursive: true, force: true })
    if (CODES_FOR_TAKEN.includes(codeOf(error))) return undefined
    throw error
  }
  const entry = join(path, holder)
  const renewal = setInterval(() => void utimes(entry, new Date(), new Date()).catch(() => {}), RENEWAL_MS).unref()
  return async () => {
    clearInterval(renewal)
    await vacate(path, [holder])
  }
}

/** For a lock that is held only for a moment. */
export async function lock(path: string): Promise<Unlock> {
  for (;;) {
    const unlock = await tryLock(path)
    if (unlock) return unlock
    await delay(1 + 10 * Math.random())
  }
}

/** Deletes `path` if it is a folder that a contender had prepared when it died. That does no harm, but would stay for ever. */
export async function removeIfAbandoned(path: string): Promise<void> {
  const [, holder] = /@([\w-]+)$/.exec(path) ?? []
  if (holder && fateOf(holder) === 'dead') await rm(path, { recursive: true, force: true })
}

async function isFree(path: string): Promise<boolean> {
  const holders = await orIfMissing(readdir(path), undefined)
  if (holders === undefined) return true
  for (const holder of holders) {
    const fate = fateOf(holder)
    const renewed = fate === 'unknown' ? await orIfMissing(stat(join(path, holder)), undefined) : undefined
    if (fate === 'alive' || (renewed && Date.now() - renewed.mtimeMs < STALE_MS)) return false
  }
  await vacate(path, holders)
  return true
}

async function vacate(path: string, holders: readonly string[]): Promise<void> {
  for (const holder of holders) await orIfMissing(rmdir(join(path, holder)), undefined)
  // This fails if another has taken the lock meanwhile, as it should.
  await rmdir(path).catch(() => {})
}
