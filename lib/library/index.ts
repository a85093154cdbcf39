/**
 * The rest of Gab's library, for any platform: Http, Uri, Bencode, Regex and Tests. Start with {@link library}.
 *
 * @module gab-lang/library
 */

import type { Extension, Gab } from '../index.js'
import { MODULES } from './modules.js'

export { runTests, type TestOptions, type TestResult } from './tests.js'

/**
 * An extension that offers these modules to `use`, by cgab's package name and by their bare names. A module defines its
 * messages when it is first used. It grants nothing: Http parses and formats, and sockets do the rest.
 */
export function library(): Extension
/** `extensions: [library]` does the same. */
export function library(gab: Gab): void
export function library(gab?: Gab): Extension | void {
  if (gab === undefined) return library
  for (const [name, load] of Object.entries(MODULES))
    gab.addLibraryModule(name, () => load(gab), { everyUse: name === 'Tests' })
}
