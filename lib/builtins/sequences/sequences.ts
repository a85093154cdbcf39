// What every sequence answers, and `defseq`, which gives these messages to a type.

import { allocateText, spend } from '../../base/meter.js'
import { KEEPS_ITEMS, specOf, VISITS_ITEMS } from '../../runtime/builtin.js'
import { firstOf, selectorOf, valuesOf, type Result } from '../../runtime/machine.js'
import { CollectionBox } from '../../values/foreign.js'
import type { Block } from '../../values/handles.js'
import { bool, intern, isTruthy, NIL } from '../../values/message.js'
import { optional, takes } from '../../values/parameters.js'
import { EMPTY, EMPTY_OBJECT, GabRecord } from '../../values/record/record.js'
import { types, type TypeKey } from '../../values/types.js'
import type { Value } from '../../values/value.js'
import { define, IMPURE, type Traits } from '../define.js'
import { specialize } from '../messages.js'
import { linesType } from '../streams/lines.js'
import { refuseMissingKey } from '../strict.js'
import { hasBuiltinSteps } from './cursors.js'
import { buildList } from './list-builder.js'
import { piecesType } from './pieces.js'
import { CONS, DONE, joining, PIPE, PLUS, PUT, reduce, sending, STEP, transduce } from './reducers.js'
import { isBuiltinTransducer } from './transducers.js'
import { callOn, walk } from './walk.js'

const orNone = optional(types.any, NIL)

const ON_BUILTIN_SEQUENCES: Traits = {
  isPure: true,
  types: [types.record, types.string, types.shape, types.channel, piecesType, linesType].map(({ name }) => name),
  // The host's sets and typed arrays.
  fallbackFor: (value) => value instanceof CollectionBox,
}

const sequenceMethods = define(types.any, ON_BUILTIN_SEQUENCES, {
  /** Calls `f` for each step. */
  'each(f(item key)) => nil:': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, block) =>
      walk(self, { visit: (step) => callOn(block, step), use: () => false, finish: () => NIL }),
    ),
  },
  /** What `f` answers for each. */
  'map(f(item key)) => [answer]': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, block) => buildList(self, block, firstOf)),
  },
  /** Those that `f` likes. */
  'filter(f(item key)) => [item]': {
    access: KEEPS_ITEMS,
    body: takes([types.block], (self, test) =>
      buildList(self, test, (answer, step) => (isTruthy(firstOf(answer)) ? step.first : undefined)),
    ),
  },
  /** Those that `f` does not like. */
  'skip(f(item key)) => [item]': {
    access: KEEPS_ITEMS,
    body: takes([types.block], (self, test) =>
      buildList(self, test, (answer, step) => (isTruthy(firstOf(answer)) ? undefined : step.first)),
    ),
  },
  /** The second value of each answer whose first is truthy. */
  'mapfilter(f(item key)) => list': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, block) =>
      buildList(self, block, (answer) => (isTruthy(firstOf(answer)) ? (valuesOf(answer)[1] ?? NIL) : undefined)),
    ),
  },
  /** Whether `f` likes any. It stops as soon as that is known. */
  'any(f(item key)) => boolean': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, test) => seek(self, test, true)),
  },
  /** Whether `f` likes all. It stops as soon as that is known. */
  'every(f(item key)) => boolean': {
    access: VISITS_ITEMS,
    body: takes([types.block], (self, test) => seek(self, test, false)),
  },

  /** The last total. */
  'reduce(start reducer(total item key)) => total': {
    access: VISITS_ITEMS,
    body: takes([types.any, types.any], reduce),
  },
  /** `reduce`, through a transducer. */
  'transduce(start reducer transducer?) => total': takes([types.any, types.any, orNone], transduce),
  /** Folds with `cons`, from `[]`. */
  'collect(into? transducer?) => total': takes([optional(types.any, EMPTY), orNone], collect),
  /** Folds with `+`, from `''`. */
  'join(start? transducer?) => total': takes([optional(types.any, ''), orNone], join),
  /** Folds with `put`, from `{}`: each step's first value goes under its second. */
  'zip(into? transducer?) => total': {
    yieldsToKey: true,
    guards: { '0.2': refuseMissingKey },
    body: takes([optional(types.any, EMPTY_OBJECT), orNone], (self, into, transducer) =>
      transduce(self, into, sending(PUT), transducer),
    ),
  },
  /** Folds with `<!`. It stops if the sink answers `err:`. */
  'pipe(sink transducer?) => sink | err: reason': takes([types.any, orNone], (self, sink, transducer) =>
    transduce(self, sink, sending(PIPE), transducer),
  ),
})

function defseq(type: TypeKey): Value {
  return specialize(
    [type],
    sequenceMethods.map((builtin) => [intern(builtin.names[0]), specOf(builtin)]),
  )
}

export const sequenceBuiltins = [
  ...sequenceMethods,
  ...[types.string, types.message, types.shape].flatMap((type) =>
    define(type, IMPURE, {
      /** Gives this type the sequence messages. */
      'defseq => nil:': defseq,
    }),
  ),
]

/** Stops at the first step whose test has the `wanted` truth, and answers `wanted` if there is one. */
function seek(sequence: Value, test: Block, wanted: boolean): Result {
  let isFound = false
  return walk(sequence, {
    visit: (step) => callOn(test, step),
    use: (answer) => (isFound = isTruthy(firstOf(answer)) === wanted),
    finish: () => bool(isFound === wanted),
  })
}

function collect(sequence: Value, into: Value, transducer: Value): Result {
  const isPlain = transducer === NIL && into instanceof GabRecord && into.isList && selectorOf(CONS).builtinForRecords
  return isPlain ? buildList(sequence, undefined, firstOf, into) : transduce(sequence, into, sending(CONS), transducer)
}

function join(sequence: Value, start: Value, transducer: Value): Result {
  const joined = transducer === NIL ? joinStrings(sequence, start) : undefined
  if (joined !== undefined) return joined
  const isPlain = typeof start === 'string' && (transducer === NIL || isBuiltinTransducer(transducer))
  return transduce(sequence, start, isPlain ? joining(start) : sending(PLUS), transducer)
}

/** A row of strings, joined at once, if no definition is in the way. */
function joinStrings(sequence: Value, start: Value): string | undefined {
  const pieces = sequence instanceof GabRecord && hasBuiltinSteps(sequence) ? sequence.row : undefined
  const isPlain =
    typeof start === 'string' &&
    selectorOf(PLUS).isBuiltinFor(start) &&
    selectorOf(STEP).version === 0 &&
    selectorOf(DONE).version === 0
  if (!isPlain || !pieces?.every((piece) => typeof piece === 'string')) return undefined
  spend(pieces.length)
  allocateText(pieces.reduce((length, piece) => length + piece.length, start.length))
  return start + pieces.join('')
}
