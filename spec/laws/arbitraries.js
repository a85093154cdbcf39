import fc from 'fast-check'
import { fromJS, message } from 'gab-lang'

const { GAB_SEED = 20_261_220, GAB_RUNS = 1 } = process.env

/** Options for a law that usually tries `count` cases. GAB_RUNS=20 tries twenty times as many. */
export const runs = (count) => ({ numRuns: Math.ceil(count * Number(GAB_RUNS)) })

fc.configureGlobal({ seed: Number(GAB_SEED), ...runs(150) })

const text = fc.string({ unit: 'binary', maxLength: 6 })
const finite = fc
  .oneof(fc.integer({ min: -2, max: 5 }), fc.double({ noNaN: true, noDefaultInfinity: true }))
  .map((number) => number + 0)
const names = fc.oneof(fc.constantFrom('a', 'b', 'len', 'nil', '__proto__', 'valueOf', '+', '=', '', 'do', 'a b'), text)

export const toRecord = (pairs) => fromJS(new Map(pairs))

function nested(leaf) {
  return fc.letrec((tie) => ({
    value: fc.oneof({ depthSize: 'small' }, leaf, tie('record')),
    record: fc.oneof(
      fc.array(tie('value'), { maxLength: 4 }).map(fromJS),
      fc.array(fc.tuple(tie('value'), tie('value')), { maxLength: 4 }).map(toRecord),
    ),
  }))
}

/** Values that `show` promises to read back, and that are equal to themselves. */
export const { value: plainValue } = nested(fc.oneof(finite, text, names.map(message)))

export const { value, record } = nested(
  fc.oneof(
    finite,
    text,
    names.map(message),
    fc.constantFrom(NaN, Infinity),
    fc.uint8Array({ maxLength: 3 }).map(fromJS),
  ),
)

/** An equal value that shares no record or binary with `original`. */
export function copyOf(original) {
  if (original.kind === 'binary') return fromJS(original.toBytes())
  return original.kind === 'record' ? toRecord(Array.from(original, (pair) => pair.map(copyOf))) : original
}
