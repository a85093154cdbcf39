// Module loaders that find modules in the file system.

import { readFileSync, realpathSync, statSync } from 'node:fs'
import { dirname, posix, relative, resolve } from 'node:path'
import { GabError } from '../base/errors.js'
import { isRelative, type ModuleLoader, type ModuleRequest } from '../modules/loaders.js'
import { describeProblem } from './io/problems.js'
import { Root, tryTo } from './io/root.js'
import { decodeSource } from './sources.js'

/**
 * Finds modules in files under `root`: for `'name'.use` it tries `name.gab`, `mod/name.gab` and `name/mod.gab`, and
 * `'./name'.use` looks first beside the file that has it. Give it as `modules` to let scripts use modules and their
 * `data` folders, but open no other files; {@link nodeIO} with a `root` includes it.
 */
export function fileModules(root: string): ModuleLoader {
  return modulesUnder(new Root(root))
}

/** @internal */
export function modulesUnder(root: Root): ModuleLoader {
  return searching((name, { from }) => [...(isRelative(name) ? [beside(root, from)] : []), { root, folder: '.' }])
}

/** @internal A folder to look in, given relative to the base of `root` or in full. */
export interface Place {
  readonly root: Root
  readonly folder: string
  /** Set to leave it out of the error for a missing module. */
  readonly isQuiet?: boolean
  /** Set if this is the folder of the file that contains the `use`. */
  readonly isBeside?: boolean
}

/** @internal The folder of the source that a request comes from. */
export function beside(root: Root, from: string): Place {
  const path = resolve(root.base, from)
  return { root, isBeside: true, folder: from === '' ? '.' : dirname(tryTo(() => realpathSync.native(path)) ?? path) }
}

/**
 * @internal Makes a loader that searches the places from `placesFor` in order. In errors, a module is named by its path
 * relative to the base of the root that it was found under.
 */
export function searching(placesFor: (name: string, request: ModuleRequest) => readonly Place[]): ModuleLoader {
  return (name, request = { from: '' }) => {
    const tried: string[] = []
    for (const { root, folder, isQuiet, isBeside = false } of placesFor(name, request)) {
      const start = relative(root.base, resolve(root.base, folder))
      for (const { file, isData } of candidates(name, request, isBeside)) {
        const place = start === '' ? file : `${start}/${file.replace(/^\.\//, '')}`
        const id = findFile(root, place)
        if (id === undefined) {
          if (!isQuiet) tried.push(place)
          continue
        }
        const shown = relative(root.base, id)
        const bytes = readModule(id, shown)
        return isData ? { bytes, name: shown, id: `${id}\0` } : { source: decodeSource(bytes, shown), name: shown, id }
      }
    }
    return { tried }
  }
}

function candidates(name: string, { parts }: ModuleRequest, isBeside: boolean): { file: string; isData?: boolean }[] {
  const inMod = isBeside ? [] : [posix.normalize(`mod/${name}.gab`)]
  const files = [`${name}.gab`, ...inMod, `${name}/mod.gab`, ...(name.endsWith('.gab') ? [name] : [])]
  if (!parts) return files.map((file) => ({ file }))
  const [folder, module] = parts
  // Allowing `..` here would let a script read any file as data.
  const data = module.split(/[\\/]/).includes('..') ? [] : [{ file: `${folder}/data/${module}`, isData: true }]
  return [...[...files, `${folder}/mod/${module}.gab`].map((file) => ({ file })), ...data]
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
