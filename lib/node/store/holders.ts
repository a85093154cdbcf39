// Naming the holder of a lock, and telling from that name whether its process is alive.

import { createHash, randomBytes } from 'node:crypto'
import { readFileSync, readlinkSync } from 'node:fs'
import { hostname } from 'node:os'
import { isMainThread } from 'node:worker_threads'
import { once } from '../../base/once.js'
import { codeOf } from '../io/problems.js'

/** Process ids mean the same only on one machine, and in one container. */
const machine = once(() => {
  const namespace = ifReadable(() => readlinkSync('/proc/self/ns/pid'))
  return createHash('sha256').update(`${hostname()} ${namespace}`).digest('hex').slice(0, 12)
})

/** A worker thread can end while its process lives on, so it gives no start time, and must renew its locks. */
const ownStart = once(() => (isMainThread && statusOf(process.pid)?.start) || 'none')

export function newHolderName(): string {
  return [machine(), process.pid, ownStart(), randomBytes(6).toString('hex')].join('-')
}

export function fateOf(holder: string): 'alive' | 'dead' | 'unknown' {
  const [itsMachine, pid, start] = holder.split('-')
  if (itsMachine !== machine()) return 'unknown'
  try {
    process.kill(Number(pid), 0)
  } catch (error) {
    if (codeOf(error) === 'ESRCH') return 'dead'
  }
  // Ids are used again, so only the start time shows that it is the same process.
  const status = statusOf(Number(pid))
  if (status === undefined || start === 'none') return 'unknown'
  return status.start === start && !status.isZombie ? 'alive' : 'dead'
}

/** Only Linux tells. The fields are those of proc(5), after the command's name. */
function statusOf(pid: number): { readonly isZombie: boolean; readonly start: string } | undefined {
  const text = ifReadable(() => readFileSync(`/proc/${pid}/stat`, 'utf8'))
  const fields = text?.slice(text.lastIndexOf(')') + 2).split(' ')
  return fields && { isZombie: fields[0] === 'Z', start: fields[19] }
}

function ifReadable(read: () => string): string | undefined {
  try {
    return read()
  } catch {
    return undefined
  }
}
