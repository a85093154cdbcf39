// `gab run`, `gab eval` and `gab check`.

import { existsSync, readFileSync, statSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import type { Problem } from '../../checker/problems.js'
import { GabError } from '../../base/errors.js'
import type { StrictLevel } from '../../base/strictness.js'
import { partsOf } from '../../modules/loaders.js'
import type { Gab } from '../../index.js'
import { describeProblem } from '../io/problems.js'
import { decodeSource } from '../sources.js'
import { interpreter, type Settings } from './interpreter.js'
import { commandModules, modulesForChecking } from './modules.js'
import { printProblem, printValues, write } from './output.js'
import { filesAt, UsageError } from './paths.js'

export interface ProgramText {
  readonly source: string
  readonly name: string
  /** The folder in which to look for its modules. */
  readonly folder: string
}

export async function runFile(path: string, settings: Settings, isExplained: boolean): Promise<boolean> {
  const { source, name, folder } = packagedProgram(path) ?? (await readProgram(path))
  await closing(interpreter(settings, { folders: [folder], program: path === '-' ? undefined : name }), (gab) =>
    isExplained ? runExplained(gab, source, name) : gab.runAsync(source, { name }),
  )
  return true
}

async function runExplained(gab: Gab, source: string, name: string): Promise<unknown> {
  const { explaining } = await import('../../tools/explain.js')
  const explanation = await explaining(gab, source, (evaluator) => evaluator.runAsync(source, { name }))
  if (explanation.steps.length > 0) write('stdout', `${explanation.format()}\n`)
  if (explanation.error) throw explanation.error
  return explanation.value
}

export async function evalSource(source: string, settings: Settings): Promise<boolean> {
  printValues(await closing(interpreter(settings), (gab) => gab.runAsync(source)))
  return true
}

export async function checkFiles(
  paths: readonly string[],
  settings: Settings,
  { json, strict }: { json: boolean | undefined; strict: StrictLevel | undefined },
): Promise<boolean> {
  const gab = interpreter(settings, { modules: modulesForChecking })
  let isStrictEnough = true
  const check = ({ source, name }: ProgramText): readonly Problem[] => {
    // All problems are reported, but only those of the level count.
    if (strict && gab.analyse(source, { name }, { level: strict }).problems.length > 0) isStrictEnough = false
    return gab.check(source, { name }).problems
  }
  const sourcesAt = (path: string): string[] => {
    const files = path === '-' ? [path] : filesAt(path, (file) => file.endsWith('.gab'))
    if (files.length === 0) throw new UsageError(`cannot read ${join(path, 'mod.gab')}: there is no Gab in that folder`)
    return files
  }
  const problems: Problem[] = []
  for (const path of paths.flatMap(sourcesAt)) {
    const found = await readProgram(path).then(check, (thrown: unknown) => [unreadable(thrown, path)])
    if (!json) for (const problem of found) printProblem(problem.format())
    problems.push(...found)
  }
  if (json) write('stdout', `${JSON.stringify(problems, undefined, 2)}\n`)
  return isStrictEnough && problems.every(({ severity }) => severity === 'warning')
}

/** Turns the error for a file that is not valid text into a Problem, so that it is reported like any other. */
function unreadable(thrown: unknown, name: string): Problem {
  if (!(thrown instanceof GabError)) throw thrown
  const { message, hints } = thrown
  const location = { name, line: 1, column: 1 }
  return { severity: 'error', code: 'syntax', message, hints, location, end: location, format: () => thrown.format() }
}

export async function closing<Out>(gab: Gab, use: (gab: Gab) => Promise<Out>): Promise<Out> {
  try {
    return await use(gab)
  } finally {
    gab.close()
  }
}

/** Finds the program that `name` refers to as `package:module` or as a package, unless `name` is an existing path. */
function packagedProgram(name: string): ProgramText | undefined {
  if (name === '-' || existsSync(name)) return undefined
  const parts = partsOf(name)
  const found = commandModules([])(parts?.join('/') ?? name, { from: '', parts })
  const isSource = typeof found === 'object' && found !== null && 'source' in found
  return isSource ? { source: found.source, name: found.name, folder: dirname(found.name) } : undefined
}

export async function readProgram(path: string): Promise<ProgramText> {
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
