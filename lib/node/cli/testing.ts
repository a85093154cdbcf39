// `gab test`.

import { realpathSync } from 'node:fs'
import { basename, dirname, resolve } from 'node:path'
import { GabError, panic } from '../../base/errors.js'
import { sourceOf } from '../../base/misuse.js'
import type { Span } from '../../base/source.js'
import type { Gab } from '../../host/gab.js'
import { describeResult, isSuccess, runTests, summary, tally, type TestResult } from '../../library/tests.js'
import { compileFor } from '../../modules/compile.js'
import { moduleTable } from '../../modules/table.js'
import { argumentsOf, type Tree } from '../../resolver/tree.js'
import { enterLast } from '../../runtime/calls.js'
import { Block } from '../../values/handles.js'
import { Message } from '../../values/message.js'
import type { Value } from '../../values/value.js'
import { closing, readProgram, type ProgramText } from './commands.js'
import { interpreter, type Settings } from './interpreter.js'
import { write } from './output.js'
import { filesAt } from './paths.js'

const isTestFile = (file: string): boolean =>
  file.endsWith('.test.gab') || (basename(file) === 'mod.gab' && basename(dirname(resolve(file))) === 'test')

export async function testPaths(paths: readonly string[], settings: Settings, filter = ''): Promise<boolean> {
  const results: TestResult[] = []
  const seen = new Map<string, string>()
  // One file that is named twice is run once.
  const files = new Map(
    paths.flatMap((path) => filesAt(path, isTestFile).map((file) => [resolve(file), [file, path]] as const)),
  )
  for (const [file, path] of files.values()) {
    let isNamed = false
    const note = (result: TestResult): void => {
      write('stdout', `${isNamed ? '' : `${file}\n`}${describeResult(result).replace(/^/gm, '  ')}\n`)
      results.push(result)
      isNamed = true
    }
    const fail = (error: GabError): void => note({ name: 'the file itself', failures: [error] })
    const folders = [dirname(file), ...(file === path ? [] : [path])]
    // Make a `use` of Tests in the file do nothing, or its tests would run twice.
    await closing(interpreter(settings, { folders, tests: () => Promise.resolve() }), async (gab) => {
      /** A test in a module that several files use is run only for the first of those files. */
      const isNew = (name: string, test: Value): boolean => {
        const span = test instanceof Block ? test.span : undefined
        const home = (span && gab.interpreter.state(moduleTable).ids.get(span.source)) ?? realpathSync.native(file)
        const key = `${name} ${span?.start} ${home}`
        return (seen.get(key) ?? seen.set(key, file).get(key)) === file
      }
      try {
        await load(gab, await readProgram(file), fail)
        await runTests(gab, { filter: (name, test) => name.includes(filter) && isNew(name, test), onResult: note })
      } catch (thrown) {
        if (!(thrown instanceof GabError)) throw thrown
        fail(thrown)
      }
    })
  }
  const counts = tally(results)
  write('stdout', `${results.length > 0 ? '\n' : ''}${summary(counts)}\n`)
  // A test that calls Process.exit(0) must not hide a failure.
  if (!isSuccess(counts)) process.exitCode = 1
  return isSuccess(counts)
}

/**
 * Runs a test file, and waits only for its top level to finish. Fibers that it spawned keep running, since one may be a
 * server that the tests call.
 */
async function load(
  { interpreter }: Gab,
  { source, name }: ProgramText,
  fail: (error: GabError) => void,
): Promise<void> {
  const { limits } = interpreter.options
  const program = compileFor(interpreter, sourceOf(source, name), interpreter.state(moduleTable).globals, limits)
  for (const span of hiddenTestsIn(program.tree))
    fail(panic('a test of this name is defined again below, so this one is never run').at(span))
  let timer: NodeJS.Timeout | undefined
  let isLoaded = false
  await new Promise<void>((finish, reject) => {
    if (limits.timeMs < 2 ** 31)
      timer = setTimeout(reject, limits.timeMs, new GabError('limit', `it did not end within ${limits.timeMs} ms`))
    const job = {
      start: () => enterLast(program.open()),
      finish: () => {
        isLoaded = true
        return finish()
      },
      span: program.span,
    }
    interpreter.runAsync(job, { limits: { timeMs: Infinity } }).catch((error: GabError) => {
      if (!isLoaded) reject(error)
      else if (error.code !== 'aborted') fail(error)
    })
  }).finally(() => clearTimeout(timer))
}

/** Finds the tests, defined without a receiver type, that never run because a later one has the same name. */
function hiddenTestsIn({ body }: Tree): Span[] {
  const tests = body.flatMap((term) => {
    const isGeneral =
      term.kind === 'chain' && term.sends[0].message.name === 'def' && argumentsOf(term.sends[0]).length === 1
    const first = isGeneral ? term.first : undefined
    return first?.kind === 'constant' && first.value instanceof Message && first.value.name.endsWith('\\test')
      ? [first]
      : []
  })
  const lasts = new Map(tests.map((test) => [test.value, test]))
  return tests.filter((test) => lasts.get(test.value) !== test).map(({ span }) => span)
}
