// Gab source in files: reading it as people save it, and finding a module's file.

import { readFileSync, statSync } from 'node:fs'
import { relative } from 'node:path'
import { GabError } from '../base/errors.js'
import { atOnce } from '../base/work.js'
import type { ModuleLoader } from '../host/modules.js'
import { decodeDocument } from '../text/encoding.js'
import { describeProblem } from './io/problems.js'
import { Root } from './io/root.js'

/**
 * @internal The text of a source file's bytes: UTF-8, or UTF-16 with a byte-order mark.
 * Anything else is a `syntax` error that names the file, as `name`, and the cause.
 */
export function decodeSource(bytes: Uint8Array, name: string): string {
  const decoded = atOnce(decodeDocument(bytes))
  if ('text' in decoded && !decoded.text.slice(0, 8).includes('\0')) return decoded.text
  const cause =
    'text' in decoded
      ? 'it holds NUL bytes, as UTF-16 without a byte-order mark does'
      : decoded.problem + placeOfBadByte(bytes, decoded.problem)
  throw new GabError('syntax', `${name} is not valid text: ${cause}`, { hints: ['save it as UTF-8'] })
}

function placeOfBadByte(bytes: Uint8Array, problem: string): string {
  if (!problem.endsWith('UTF-8')) return ''
  const lenient = new TextDecoder().decode(bytes)
  return ` on line ${lenient.slice(0, lenient.indexOf('\ufffd')).split(/\r\n?|\n/).length}`
}

/**
 * Finds modules in files under `root`: for `'name'.use` it tries `name.gab`, `mod/name.gab` and `name/mod.gab`.
 * Give it as `modules` to let scripts use modules but open no files; {@link nodeIO} with a `root` includes it.
 */
export function fileModules(root: string): ModuleLoader {
  return modulesUnder(new Root(root))
}

/** @internal */
export function modulesUnder(folder: Root): ModuleLoader {
  return (name) => {
    const tried = [`${name}.gab`, `mod/${name}.gab`, `${name}/mod.gab`]
    for (const place of tried) {
      const path = findFile(folder, place)
      if (path === undefined) continue
      const shown = relative(folder.base, path)
      return { source: decodeSource(readModule(path, shown), shown), name: shown }
    }
    return { tried }
  }
}

function findFile(root: Root, path: string): string | undefined {
  try {
    const real = root.locate(path)
    return statSync(real).isFile() ? real : undefined
  } catch {
    return undefined
  }
}

function readModule(path: string, shown: string): Uint8Array {
  try {
    return readFileSync(path)
  } catch (thrown) {
    throw new GabError('panic', `cannot read the module ${shown}: ${describeProblem(thrown)}`, { cause: thrown })
  }
}
