// `gab fmt`.

import { randomUUID } from 'node:crypto'
import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { GabError } from '../../base/errors.js'
import { encodingOf } from '../../text/encoding.js'
import { format } from '../../tools/format.js'
import { describeProblem } from '../io/problems.js'
import { decodeSource } from '../sources.js'
import { printProblem, write } from './output.js'
import { filesAt } from './paths.js'

const UTF8_MARK = Buffer.from('\ufeff')

/** It prints the name of each file that is changed, or with `isCheck`, that would be. */
export async function formatFiles(paths: readonly string[], isCheck: boolean): Promise<boolean> {
  let isFine = true
  for (const path of paths.flatMap((each) => (each === '-' ? each : filesAt(each, (file) => file.endsWith('.gab'))))) {
    const name = path === '-' ? '<stdin>' : path
    try {
      const before = path === '-' ? await buffer(process.stdin) : fs.readFileSync(path)
      const after = encodedLike(before, format(decodeSource(before, name), name))
      if (path === '-' && !isCheck) write('stdout', after)
      else if (!after.equals(before)) {
        if (isCheck) isFine = false
        else replaceFile(path, after)
        write('stdout', `${name}\n`)
      }
    } catch (thrown) {
      printProblem(
        thrown instanceof GabError ? thrown.format() : `gab: cannot format ${name}: ${describeProblem(thrown)}`,
      )
      isFine = false
    }
  }
  return isFine
}

function encodedLike(original: Buffer, text: string): Buffer {
  const { encoding } = encodingOf(original) as { encoding: string }
  const marked = `\ufeff${text.replace(/^\ufeff/, '')}`
  if (encoding === 'UTF-8') return Buffer.from(original.subarray(0, 3).equals(UTF8_MARK) ? marked : text)
  const bytes = Buffer.from(marked, 'utf16le')
  return encoding === 'UTF-16BE' ? bytes.swap16() : bytes
}

/** The new file is written beside the old one and then takes its place, so that there is never half a file. */
function replaceFile(path: string, bytes: Buffer): void {
  const target = fs.realpathSync(path)
  fs.accessSync(target, fs.constants.W_OK)
  const { mode, uid, gid } = fs.statSync(target)
  const draft = join(dirname(target), `.gab-fmt-${randomUUID()}`)
  try {
    fs.writeFileSync(draft, bytes, { flush: true, mode })
    fs.chmodSync(draft, mode)
    if (process.getuid?.() === 0) fs.chownSync(draft, uid, gid)
    fs.renameSync(draft, target)
  } finally {
    fs.rmSync(draft, { force: true })
  }
}
