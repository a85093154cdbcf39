// Where the command's programs find modules.

import { existsSync, realpathSync } from 'node:fs'
import { dirname, join, parse, resolve } from 'node:path'
import * as described from '../../library/descriptions.js'
import { isSuccess, loadTests, type tally } from '../../library/tests.js'
import { panic } from '../../base/errors.js'
import type { Extension, Gab } from '../../host/gab.js'
import { isRelative, type ModuleLoader } from '../../modules/loaders.js'
import { Root, tryTo } from '../io/root.js'
import { beside, searching } from '../modules.js'

/**
 * The module loader for the command. A relative name is first looked for beside the file that uses it. Then any name is
 * looked for in `folders`, in the working folder, and in each `node_modules` from that file upwards. `program` is the
 * file being run, which cannot also be used as a module.
 */
export function commandModules(folders: readonly string[], program?: string): ModuleLoader {
  const cwd = resolve('.')
  const anywhere = new Root(parse(cwd).root, cwd)
  const roots = [...folders.map((folder) => new Root(folder)), anywhere]
  const own = program === undefined ? undefined : tryTo(() => realpathSync.native(program))
  const search = searching((name, { from }) => {
    const near = beside(anywhere, from)
    const usual = roots.map((root) => ({ root, folder: '.' }))
    if (isRelative(name)) return [near, ...usual]
    const above = [...new Set([...foldersAbove(near.folder), ...foldersAbove(cwd)])]
    return [
      ...usual,
      ...above.map((folder) => ({ root: anywhere, folder: join(folder, 'node_modules'), isQuiet: folder !== cwd })),
    ]
  })
  return (name, request) => {
    const found = search(name, request)
    if (own === undefined || (found as { id?: string }).id !== own) return found
    throw panic(`modules use each other in a cycle: ${program} is the program that is running`)
  }
}

/**
 * The module loader for checking files that are not run. Such a file may be a module of a program in any folder above
 * it, so its modules are looked for in all of those.
 */
export const modulesForChecking: ModuleLoader = (name, request = { from: '' }) =>
  commandModules(foldersAbove(dirname(resolve(request.from || '-'))).filter(existsSync))(name, request)

function foldersAbove(folder: string): string[] {
  return dirname(folder) === folder ? [folder] : [folder, ...foldersAbove(dirname(folder))]
}

const MODULES: Record<string, [() => Promise<(gab: Gab) => unknown>, described.Descriptions?]> = {
  Bencode: [async () => (await import('../../library/bencode.js')).loadBencode, described.describeBencode],
  Csv: [async () => (await import('../../library/csv/csv.js')).loadCsv, described.describeCsv],
  Dates: [async () => (await import('../../library/dates.js')).loadDates, described.describeDates],
  Encodings: [async () => (await import('../../library/encodings.js')).loadEncodings, described.describeEncodings],
  Http: [async () => (await import('../../library/http/http.js')).loadHttp],
  Locales: [async () => (await import('../../library/locales.js')).loadLocales, described.describeLocales],
  Regex: [async () => (await import('../../library/regex/regex.js')).loadRegex, described.describeRegex],
  Uri: [async () => (await import('../../library/uri.js')).loadUri],
}

/** Offers the library's modules, each imported on first use. `tests` is called when a program uses Tests. */
export function commandLibrary(tests: (gab: Gab) => unknown): Extension {
  return (gab) => {
    for (const [name, [importLoad, describe]] of Object.entries(MODULES))
      gab.addLibraryModule(name, async () => (await importLoad())(gab), describe && { messages: describe() })
    gab.addLibraryModule('Tests', () => tests(gab), { everyUse: true })
  }
}

/** Runs the program's tests. The command fails if any test fails, or if there are none. */
export async function runOwnTests(gab: Gab): Promise<unknown> {
  const counts = (await loadTests(gab)) as ReturnType<typeof tally>
  if (!isSuccess(counts)) process.exitCode = 1
  return counts
}
