// Confines a script's file access to one folder, the root, whatever `..` or symbolic links a path contains.

import { lstatSync, realpathSync, statSync } from 'node:fs'
import { isAbsolute, join, normalize, parse, relative, resolve, sep } from 'node:path'
import { GabError } from '../../base/errors.js'
import { codeOf, describeProblem } from './problems.js'

const MAX_PATH = 4096

export class Root {
  /** The real path of the folder that relative paths start from. */
  readonly base: string
  private readonly given: string
  private readonly real: string

  constructor(folder: string, cwd = '.') {
    try {
      this.given = resolve(folder)
      this.real = realpathSync.native(folder)
      if (!statSync(this.real).isDirectory()) throw new Error('Not a directory')
      this.base = tryTo(() => realpathSync.native(resolve(folder, cwd))) ?? resolve(this.real, cwd)
    } catch (thrown) {
      throw new GabError('host', `the root ${folder} cannot be used: ${describeProblem(thrown)}`, { cause: thrown })
    }
  }

  /**
   * The real path of `path`, with all symbolic links resolved. The file itself need not exist. It resolves one
   * component at a time as the operating system does, so `link/..` is the parent of the link's target. Every path
   * outside the root gets the same error whether or not it exists, so a script learns nothing about it.
   */
  locate(path: string): string {
    checkPath(path)
    // Windows removes `..` components before it resolves any link.
    const whole = sep === '/' ? path : normalize(path)
    const { root } = parse(whole)
    const names = whole.slice(root.length).split(sep)
    let place = root === '' ? this.base : resolve(this.base, root)
    names.forEach((name, index) => (place = this.step(place, name || '.', index === names.length - 1)))
    if (isInside(this.real, place)) return place
    throw denied()
  }

  private step(folder: string, name: string, isLast: boolean): string {
    const path = `${folder}${folder.endsWith(sep) ? '' : sep}${name}`
    let real: string
    try {
      real = realpathSync.native(path)
    } catch (thrown) {
      // Reject a dangling link: opening it for writing would create its target, which may be outside the root.
      if (!isInside(this.real, folder) || tryTo(() => lstatSync(path).isSymbolicLink())) throw denied()
      if (isLast && codeOf(thrown) === 'ENOENT') return join(folder, name)
      throw thrown
    }
    if (isInside(this.real, real) || isInside(real, this.real) || this.isOnTheWay(real)) return real
    throw denied()
  }

  /** Whether the root's path, as the host gave it, leads through `real`. */
  private isOnTheWay(real: string): boolean {
    for (let folder = this.given; folder !== resolve(folder, '..'); folder = resolve(folder, '..'))
      if (tryTo(() => realpathSync.native(folder)) === real) return true
    return false
  }
}

export function checkPath(path: string): void {
  if (path.includes('\0') || path.length > MAX_PATH) throw new Error('Invalid path')
}

export function denied(): Error {
  return new Error('Permission denied')
}

function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path)
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way)
}

export function tryTo<Out>(action: () => Out): Out | undefined {
  try {
    return action()
  } catch {
    return undefined
  }
}
