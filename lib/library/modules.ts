// Each module, as a function that defines its messages and answers its value. They use only what `gab-lang` exports.

import type { Gab } from '../index.js'
import { loadBencode } from './bencode.js'
import { loadHttp } from './http/http.js'
import { loadRegex } from './regex/regex.js'
import { loadTests } from './tests.js'
import { loadUri } from './uri.js'

export const MODULES: Readonly<Record<string, (gab: Gab) => unknown>> = {
  Bencode: loadBencode,
  Http: loadHttp,
  Regex: loadRegex,
  Tests: loadTests,
  Uri: loadUri,
}
