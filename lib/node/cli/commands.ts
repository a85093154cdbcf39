// `gab run`, `gab eval` and `gab check`.

import { readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import type { Gab } from '../../index.js'
import { describeProblem } from '../io/problems.js'
import { decodeSource } from '../sources.js'
import { interpreter, type Settings } from './interpreter.js'
import { printValues, report } from './output.js'

export class UsageError extends Error {}

interface Program {
  readonly source: string
  readonly name: string
  /** Where its modules are. */
  readonly folder: string
}

export async function runFile(path: string, settings: Settings): Promise<boolean> {
  const { source, name, folder } = await readProgram(path)
  await closing(interpreter(settings, { folder }), (gab) => gab.runAsync(source, { name }))
  return true
}

export async function evalSource(source: string, settings: Settings): Promise<boolean> {
  printValues(await closing(interpreter(settings), (gab) => gab.runAsync(source)))
  return true
}

export async function checkFiles(paths: readonly string[], settings: Settings): Promise<boolean> {
  const gab = interpreter(settings)
  let allAreSound = true
  for (const path of paths) {
    try {
      const { source, name } = await readProgram(path)
      gab.compile(source, { name })
    } catch (thrown) {
      if (thrown instanceof UsageError) throw thrown
      report(thrown)
      allAreSound = false
    }
  }
  return allAreSound
}

export async function closing<Out>(gab: Gab, use: (gab: Gab) => Promise<Out>): Promise<Out> {
  try {
    return await use(gab)
  } finally {
    gab.close()
  }
}

async function readProgram(path: string): Promise<Program> {
  if (path === '-')
    return { source: decodeSource(await buffer(process.stdin), '<stdin>'), name: '<stdin>', folder: '.' }
  let name = path
  let bytes: Uint8Array
  try {
    if (statSync(path).isDirectory()) name = join(path, 'mod.gab')
    bytes = readFileSync(name)
  } catch (thrown) {
    throw new UsageError(`cannot read ${name}: ${describeProblem(thrown)}`)
  }
  return { source: decodeSource(bytes, name), name, folder: dirname(name) }
}
