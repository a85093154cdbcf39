/**
 * The rest of Gab's library, for any platform. {@link library} offers all its modules, and each can be had alone, so that a
 * bundle holds only what it names. {@link exactNumbers} is here too.
 *
 * @module gab-lang/library
 */

import type { Extension, Gab } from '../index.js'
import { bencode, csv, dates, encodings, http, locales, regex, tests, uri } from './extensions.js'

export { exactNumbers } from '../exact/extension.js'
export { bencode, csv, dates, encodings, http, locales, regex, tests, uri, type ExtensionMaker } from './extensions.js'
export { runTests, type TestOptions, type TestResult } from './tests.js'

/**
 * An extension that offers all the modules to `use`, by cgab's package name and by their bare names. A module defines its
 * messages when it is first used. It grants nothing: Http parses and formats, and sockets do the rest.
 */
export function library(): Extension
/** `extensions: [library]` does the same. */
export function library(gab: Gab): void
export function library(gab?: Gab): Extension | void {
  if (gab === undefined) return library
  for (const extend of [bencode, csv, dates, encodings, http, locales, regex, tests, uri]) extend(gab)
}
