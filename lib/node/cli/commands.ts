// `gab run`, `gab eval` and `gab check`, and the interpreter that every subcommand uses.

import { readFileSync, statSync } from 'node:fs'
import { dirname, join, parse, resolve } from 'node:path'
import { Writable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { cgabCompat, Gab, message } from '../../index.js'
import { fileModules, nodeIO, nodeStream } from '../index.js'
import { describeProblem } from '../io/problems.js'
import { decodeSource } from '../sources.js'
import { printValues, report, write } from './output.js'

export interface Settings {
  readonly cgab: boolean
  readonly timeMs: number | undefined
  readonly args: readonly string[]
}

export class UsageError extends Error {}

interface Program {
  readonly source: string
  readonly name: string
  /** Where its modules are. */
  readonly folder: string
}

/** Paths are relative to the working folder, as in any command. Modules are looked for beside the program first. */
export function interpreter({ cgab, timeMs, args }: Settings, { folder = '.', stdin = true } = {}): Gab {
  const cwd = resolve('.')
  const gab = new Gab({
    globals: { Process: { args } },
    limits: { timeMs },
    stdout: (text) => write('stdout', text),
    stderr: (text) => write('stderr', text),
    modules: fileModules(folder),
    extensions: [nodeIO({ root: parse(cwd).root, cwd, write: true, net: true, stdin }), ...(cgab ? [cgabCompat] : [])],
  })
  // The library's own standard streams carry text; these carry any bytes.
  for (const name of ['stdout', 'stderr'] as const) {
    const stream = nodeStream(
      new Writable({ write: (bytes: Uint8Array, _encoding, done) => done(failureOf(() => write(name, bytes))) }),
    )
    gab.def(name, message('io'), () => stream)
  }
  return gab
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

function failureOf(action: () => void): Error | undefined {
  try {
    return void action()
  } catch (thrown) {
    return thrown as Error
  }
}
