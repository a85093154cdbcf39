// An entry as a line of JSON. Each line ends with a checksum of its text and its number, so that a changed digit, or a
// line that is lost, repeated or moved, is found before it can lead a replay to a wrong answer.

import { VERSION, type Entry } from './entries.js'
import { JournalError } from './journal-error.js'

const SUM_LENGTH = ',"sum":"01234567"}'.length

/** `number` counts from 1. */
export function lineOf(entry: Entry, number: number): string {
  const body = JSON.stringify(entry).slice(0, -1)
  return body + sumField(body, number)
}

export function entryIn(line: string, number: number, id: string): Entry {
  const entry = parsed(line)
  if (entry === undefined) throw damaged(id, number, 'is not an entry')
  // A newer format may have another checksum, so its version is looked at first.
  if (number === 1 && typeof entry.version === 'number' && entry.version > VERSION) {
    const text = `has a journal of version ${entry.version}, which is newer than this release reads (version ${VERSION})`
    throw new JournalError(id, 'newer', text, { hints: ['upgrade gab-lang'] })
  }
  const body = line.slice(0, -SUM_LENGTH)
  if (line !== body + sumField(body, number)) throw damaged(id, number, 'has been changed or moved')
  if ((number === 1) !== (entry.type === 'start')) throw damaged(id, number, 'is out of place')
  delete entry.sum
  return entry as unknown as Entry
}

export function damaged(id: string, number: number, problem: string): JournalError {
  return new JournalError(id, 'damaged', `has a damaged journal: line ${number} ${problem}`)
}

function parsed(line: string): Record<string, unknown> | undefined {
  try {
    const json: unknown = JSON.parse(line)
    return typeof json === 'object' && json !== null ? (json as Record<string, unknown>) : undefined
  } catch {
    return undefined
  }
}

/** The hash is 32-bit FNV-1a, over UTF-16 code units. The platform's own hashes are all async, or only in Node. */
function sumField(body: string, number: number): string {
  const text = `${number}${body}`
  let hash = 0x811c9dc5
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193)
  return `,"sum":"${(hash >>> 0).toString(16).padStart(8, '0')}"}`
}
