// As much of the host's data as an error can show. A cycle or a bigint in it must not take the place of that error.

import { forFree } from '../../base/meter.js'
import { isPlain } from '../../values/foreign.js'
import { Keys } from '../../values/keys.js'
import { intern } from '../../values/message.js'
import { keyedRow, listOf, type GabRecord } from '../../values/record.js'
import { isValue, type Value } from '../../values/value.js'
import { fromJS } from './from-js.js'
import { boxThatHeld } from './opened-boxes.js'

/** An error guesses among no more keys than this, and shows fewer values than that. */
const MAX_KEYS = 2000
const MAX_VALUES = 48

const LEFT_OUT = intern('…')

export function previewOf(data: object): GabRecord {
  let valuesLeft = MAX_VALUES

  function copy(container: object, most: number): GabRecord {
    const isArray = Array.isArray(container)
    const names = isArray
      ? Array.from({ length: Math.min(container.length, most) }, (_, index) => index)
      : Object.keys(container).slice(0, most)
    const values = names.map((name) => (valuesLeft-- > 0 ? valueOf(container, name) : LEFT_OUT))
    return isArray ? listOf(values) : keyedRow(new Keys(names.map((name) => intern(name as string))), values)
  }

  function valueOf(container: object, name: string | number): Value {
    try {
      const field = (container as Record<string, unknown>)[name]
      const isContainer =
        typeof field === 'object' && field !== null && !isValue(field) && (Array.isArray(field) || isPlain(field))
      return isContainer ? (boxThatHeld(field) ?? copy(field, MAX_VALUES)) : fromJS(field)
    } catch {
      return LEFT_OUT
    }
  }

  return forFree(() => copy(data, Array.isArray(data) ? MAX_VALUES : MAX_KEYS))
}
