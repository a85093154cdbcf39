// Expands the paths on a command line into lists of files.

import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { describeProblem } from '../io/problems.js'

export class UsageError extends Error {}

/** A folder expands to the files under it that pass `isWanted`. A file is always included, whatever its name. */
export function filesAt(path: string, isWanted: (file: string) => boolean): string[] {
  try {
    return statSync(path).isDirectory() ? filesIn(path).filter(isWanted) : [path]
  } catch (thrown) {
    throw new UsageError(`cannot read ${path}: ${describeProblem(thrown)}`)
  }
}

function filesIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)))
}
