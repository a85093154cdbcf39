// Keeps paths inside one folder.

import { lstatSync, realpathSync, statSync } from 'node:fs'
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path'
import { GabError } from '../../base/errors.js'
import { codeOf, describeProblem } from './problems.js'

const MAX_PATH = 4096

export class Root {
  private readonly given: string
  private readonly real: string
  private readonly base: string

  /** Relative paths start from `cwd`. */
  constructor(folder: string, cwd = '.') {
    try {
      this.given = resolve(folder)
      this.base = resolve(folder, cwd)
      this.real = realpathSync(folder)
      if (!statSync(this.real).isDirectory()) throw new Error('Not a directory')
    } catch (thrown) {
      throw new GabError('host', `the root ${folder} cannot be used: ${describeProblem(thrown)}`, { cause: thrown })
    }
  }

  /**
   * The real path of `path`, with no link left in it; the file itself need not exist. Everything
   * outside the root is refused alike, there or not, so a script learns nothing about it.
   */
  locate(path: string): string {
    if (path.includes('\0') || path.length > MAX_PATH) throw new Error('Invalid path')
    const target = resolve(this.base, path)
    if (!isInside(this.given, target) && !isInside(this.real, target)) throw denied()
    try {
      return this.confined(realpathSync(target))
    } catch (thrown) {
      return this.locateMissing(target, thrown)
    }
  }

  private locateMissing(target: string, cause: unknown): string {
    for (let folder = target; codeOf(cause) !== ''; folder = dirname(folder)) {
      const real = tryTo(() => realpathSync(folder))
      if (real !== undefined) {
        this.confined(real)
        if (folder === dirname(target) && codeOf(cause) === 'ENOENT') return join(real, basename(target))
        break
      }
      // A link to nowhere could be made to create its target, wherever that is.
      if (tryTo(() => lstatSync(folder).isSymbolicLink())) throw denied()
      if (folder === dirname(folder)) break
    }
    throw cause
  }

  private confined(real: string): string {
    if (isInside(this.real, real)) return real
    throw denied()
  }
}

export function denied(): Error {
  return new Error('Permission denied')
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}

function tryTo<Out>(action: () => Out): Out | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
