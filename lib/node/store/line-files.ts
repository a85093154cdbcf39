// Files of JSON lines that only grow. A crash may cut a write at any byte, and what it leaves of a line is a "torn tail".
// Readers pass over that, and the next write takes its place.

import { constants, open, type FileHandle } from 'node:fs/promises'
import { orIfMissing } from './syncing.js'

const LINE_FEED = 10
const CARRIAGE_RETURN = 13
const MOST_REMEMBERED = 1000

/** A place between two lines. */
interface Mark {
  readonly count: number
  readonly offset: number
}

interface Reading {
  /** The lines after the mark that it began at. */
  readonly lines: string[]
  /** After the last line feed. */
  readonly mark: Mark
  /** Where the last line ends. It is past the mark if that line is whole but for its line feed. */
  readonly end: number
  readonly size: number
}

const BEGINNING: Mark = { count: 0, offset: 0 }

export class LineFiles {
  /** How far each file has been read of late, so that a write need not read it all again. */
  private readonly marks = new Map<string, Mark>()

  async read(path: string, from: number): Promise<string[]> {
    const file = await orIfMissing(open(path, 'r'), undefined)
    try {
      return file ? (await this.readFrom(file, path, from)).lines : []
    } finally {
      await file?.close()
    }
  }

  /** The caller keeps other writers out. */
  async append(path: string, position: number, lines: readonly string[]): Promise<boolean> {
    const flags = constants.O_RDWR | constants.O_APPEND | (position === 0 ? constants.O_CREAT : 0)
    const file = await orIfMissing(open(path, flags), undefined)
    if (file === undefined) return false
    try {
      const { mark, end, size } = await this.readFrom(file, path, position)
      const lacksLineFeed = end > mark.offset
      if (mark.count + Number(lacksLineFeed) !== position) return false
      if (size > end) await file.truncate(end)
      const bytes = Buffer.from(`${lacksLineFeed ? '\n' : ''}${lines.join('\n')}\n`)
      await file.appendFile(bytes)
      await file.datasync()
      this.remember(path, { count: position + lines.length, offset: end + bytes.length })
      return true
    } finally {
      await file.close()
    }
  }

  private async readFrom(file: FileHandle, path: string, from: number): Promise<Reading> {
    const { size } = await file.stat()
    const known = this.marks.get(path)
    const start = known && known.count <= from && known.offset <= size ? known : BEGINNING
    const bytes = await bytesOf(file, start.offset, size)
    const lines: string[] = []
    let [count, at] = [start.count, 0]
    const textEnd = endOfText(bytes)
    for (let feed; at < textEnd && (feed = bytes.indexOf(LINE_FEED, at)) >= 0; at = feed + 1)
      if (count++ >= from) lines.push(textOf(bytes.subarray(at, feed)))
    const mark = { count, offset: start.offset + at }
    this.remember(path, mark)
    const tail = textOf(bytes.subarray(at))
    if (at >= textEnd || isTorn(tail)) return { lines, mark, end: mark.offset, size }
    if (count >= from) lines.push(tail)
    return { lines, mark, end: size, size }
  }

  private remember(path: string, mark: Mark): void {
    if (this.marks.size >= MOST_REMEMBERED && !this.marks.has(path)) this.marks.clear()
    this.marks.set(path, mark)
  }
}

async function bytesOf(file: FileHandle, start: number, end: number): Promise<Buffer> {
  const bytes = Buffer.alloc(end - start)
  let length = 0
  while (length < bytes.length) {
    const { bytesRead } = await file.read(bytes, length, bytes.length - length, start + length)
    if (bytesRead === 0) break
    length += bytesRead
  }
  return bytes.subarray(0, length)
}

/** Empty lines at the end, which an editor may leave, count as a torn tail. */
function endOfText(bytes: Buffer): number {
  return bytes.findLastIndex((byte) => byte !== LINE_FEED && byte !== CARRIAGE_RETURN) + 1
}

/** A journal may have been through an editor or git, which add a byte-order mark or change the line ends. */
function textOf(line: Buffer): string {
  return line.toString('utf8').replace(/^\ufeff|\r$/g, '')
}

/**
 * It is the start of an object that has not ended, or the zeros that some file systems leave after a power cut. No cut
 * write leaves any other text. That counts as a line, so that it is reported and not overwritten.
 */
function isTorn(tail: string): boolean {
  if (tail === '' || tail.startsWith('\0')) return true
  if (!tail.startsWith('{')) return false
  let [depth, isInString] = [0, false]
  for (let at = 0; at < tail.length; at++) {
    const character = tail[at]
    if (character === '"') isInString = !isInString
    else if (isInString) at += Number(character === '\\')
    else if (character === '{') depth++
    else if (character === '}' && --depth === 0) return tail[at + 1] === '\0'
  }
  return true
}
