// JSON. `JSON.parse` would reorder keys such as "2" and "1", and both directions must cope with any depth and be able to
// pause, so these are our own.

import { resumable } from '../../runtime/pending.js'
import { types } from '../../values/types.js'
import { define } from '../define.js'
import { JsonReader } from './json-reader.js'
import { writingJson } from './json-writer.js'

export const jsonBuiltins = [
  ...define(types.any, {
    /** JSON text for any value, with messages written by name. It panics on what JSON cannot hold. */
    'to\\json => string': (self) => resumable(writingJson(self)),
  }),
  ...define(types.string, {
    /** Reads this string as JSON. Keys become **strings**, in the text's order, and `null` is `nil:`. */
    'as\\json => ok: value | err: string': (self) => resumable(new JsonReader(self).read()),
  }),
]
