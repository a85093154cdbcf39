// `gab test`.

import { readdirSync, statSync } from 'node:fs'
import { basename, dirname, join, resolve } from 'node:path'
import { describeResult, isSuccess, runTests, summary, tally, type TestResult } from '../../library/tests.js'
import { GabError } from '../../base/errors.js'
import { describeProblem } from '../io/problems.js'
import { closing, readProgram, UsageError } from './commands.js'
import { interpreter, type Settings } from './interpreter.js'
import { write } from './output.js'

export async function testPaths(paths: readonly string[], settings: Settings, filter?: string): Promise<boolean> {
  const results: TestResult[] = []
  // One file that is named twice is run once.
  const files = new Map(paths.flatMap((path) => filesAt(path).map((file) => [resolve(file), [file, path]] as const)))
  for (const [file, path] of files.values()) {
    let isNamed = false
    const note = (result: TestResult): void => {
      write('stdout', `${isNamed ? '' : `${file}\n`}${describeResult(result).replace(/^/gm, '  ')}\n`)
      results.push(result)
      isNamed = true
    }
    // The file's own `use` of Tests is not to run them as well.
    const folders = [dirname(file), ...(file === path ? [] : [path])]
    await closing(interpreter(settings, { folders, tests: () => Promise.resolve() }), async (gab) => {
      try {
        const { source, name } = await readProgram(file)
        await gab.runAsync(source, { name })
        await runTests(gab, { filter, onResult: note })
      } catch (thrown) {
        if (!(thrown instanceof GabError)) throw thrown
        note({ name: 'the file itself', failures: [thrown] })
      }
    })
  }
  const counts = tally(results)
  write('stdout', `${results.length > 0 ? '\n' : ''}${summary(counts)}\n`)
  // A test that calls Process.exit(0) must not hide a failure.
  if (!isSuccess(counts)) process.exitCode = 1
  return isSuccess(counts)
}

/** A file that is named is run whatever its name. */
function filesAt(path: string): string[] {
  try {
    return statSync(path).isDirectory() ? testFilesIn(path) : [path]
  } catch (thrown) {
    throw new UsageError(`cannot read ${path}: ${describeProblem(thrown)}`)
  }
}

function testFilesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const { name } = entry
      if (name.startsWith('.') || name === 'node_modules') return []
      if (entry.isDirectory()) return testFilesIn(join(folder, name))
      const isTest = name.endsWith('.test.gab') || (name === 'mod.gab' && basename(resolve(folder)) === 'test')
      return isTest ? [join(folder, name)] : []
    })
}
