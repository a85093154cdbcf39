// The command's output. Writes are synchronous for two reasons: a program that prints faster than its output is read
// gets backpressure, and one whose output pipe has closed finds out at once.

import { writeSync } from 'node:fs'
import { isatty } from 'node:tty'
import { GabError, show, type Value } from '../../index.js'
import { codeOf, describeProblem } from '../io/problems.js'

const DESCRIPTORS = { stdout: 1, stderr: 2 }
const IS_TERMINAL = { stdout: isatty(DESCRIPTORS.stdout), stderr: isatty(DESCRIPTORS.stderr) }
const RED = '\x1b[1;31m'
const PLAIN = '\x1b[0m'

export function write(stream: 'stdout' | 'stderr', data: string | Uint8Array): void {
  // A terminal may need the text in an encoding of its own, which Node's stream knows.
  if (IS_TERMINAL[stream]) return void process[stream].write(data)
  const bytes = typeof data === 'string' ? Buffer.from(data) : data
  for (let done = 0; done < bytes.length;) {
    try {
      done += writeSync(DESCRIPTORS[stream], bytes, done)
    } catch (thrown) {
      if (codeOf(thrown) === 'EPIPE') process.exit(0)
      if (codeOf(thrown) !== 'EAGAIN')
        throw new Error(`cannot write to ${stream}: ${describeProblem(thrown)}`, { cause: thrown })
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1)
    }
  }
}

export function printValues(values: readonly Value[]): void {
  if (values.length === 1) write('stdout', `${show(values[0])}\n`)
  else if (values.length > 1) write('stdout', `(${values.map((value) => show(value)).join(', ')})\n`)
}

/** The errors already printed. A fiber's panic is printed when noticed, and may then also fail the run. */
const reported = new WeakSet<GabError>()

export function report(thrown: unknown): void {
  if (thrown instanceof GabError && (reported.has(thrown) || !reported.add(thrown))) return
  printProblem(thrown instanceof GabError ? thrown.format() : `gab: ${describeProblem(thrown)}`)
}

export function printProblem(text: string): void {
  const isColoured = IS_TERMINAL.stderr && process.stderr.hasColors()
  write('stderr', `${isColoured ? text.replace(/^[\w -]+:|(?<=\n *\| \s*)\^+/g, `${RED}$&${PLAIN}`) : text}\n`)
}
