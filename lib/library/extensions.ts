// Each module as an extension of its own. They use only the public API of `gab-lang`.

import { pure, type Extension, type Gab, type LibraryModuleOptions } from '../index.js'
import { loadBencode } from './bencode.js'
import { loadCsv } from './csv/csv.js'
import { loadDates } from './dates.js'
import {
  describeBencode,
  describeCsv,
  describeDates,
  describeEncodings,
  describeLocales,
  describeRegex,
} from './descriptions.js'
import { loadEncodings } from './encodings.js'
import { loadHttp } from './http/http.js'
import { loadLocales } from './locales.js'
import { loadRegex } from './regex/regex.js'
import { loadTests } from './tests.js'
import { loadUri } from './uri.js'

/** Makes an extension, as in `extensions: [csv()]`. It also is one, so `extensions: [csv]` does the same. */
export interface ExtensionMaker {
  (): Extension
  (gab: Gab): void
}

function offer(
  gab: Gab | undefined,
  name: string,
  load: (gab: Gab) => unknown,
  options?: LibraryModuleOptions,
): Extension | void {
  const extension: Extension = (target) => {
    const loadInto = (): unknown => load(target)
    // Tests is loaded at every use because it keeps state. The others only work out their answers.
    target.addLibraryModule(name, options?.everyUse ? loadInto : pure(loadInto), options)
  }
  return gab === undefined ? extension : extension(gab)
}

/** Offers the module Bencode alone. */
export const bencode = ((gab?: Gab) =>
  offer(gab, 'Bencode', loadBencode, { messages: describeBencode() })) as ExtensionMaker

/** Offers the module Csv alone. */
export const csv = ((gab?: Gab) => offer(gab, 'Csv', loadCsv, { messages: describeCsv() })) as ExtensionMaker

/** Offers the module Dates alone. */
export const dates = ((gab?: Gab) => offer(gab, 'Dates', loadDates, { messages: describeDates() })) as ExtensionMaker

/** Offers the module Encodings alone. */
export const encodings = ((gab?: Gab) =>
  offer(gab, 'Encodings', loadEncodings, { messages: describeEncodings() })) as ExtensionMaker

/** Offers the module Http alone. */
export const http = ((gab?: Gab) => offer(gab, 'Http', loadHttp)) as ExtensionMaker

/** Offers the module Locales alone. */
export const locales = ((gab?: Gab) =>
  offer(gab, 'Locales', loadLocales, { messages: describeLocales() })) as ExtensionMaker

/** Offers the module Regex alone. */
export const regex = ((gab?: Gab) => offer(gab, 'Regex', loadRegex, { messages: describeRegex() })) as ExtensionMaker

/** Offers the module Tests alone. */
export const tests = ((gab?: Gab) => offer(gab, 'Tests', loadTests, { everyUse: true })) as ExtensionMaker

/** Offers the module Uri alone. */
export const uri = ((gab?: Gab) => offer(gab, 'Uri', loadUri)) as ExtensionMaker
