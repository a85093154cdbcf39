// The library's modules. Each is a function that defines the module's messages and returns its value. They use only the
// public API of `gab-lang`.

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
