// What shapes answer.

import { append, found, many, type Answer } from '../../runtime/machine.js'
import { bool, NONE } from '../../values/message.js'
import { takes } from '../../values/parameters.js'
import { listOf, recordOfShape } from '../../values/record/record.js'
import { Shape } from '../../values/record/shape.js'
import { types } from '../../values/types.js'
import { answerOk, define, PURE, PURE_FALLBACK, variadic } from '../define.js'
import { Shapes } from '../names.js'
import { SLICE, sliceBounds } from '../scalars/slicing.js'

export const shapeBuiltins = [
  ...define(types.shape, PURE, {
    /** A record of this shape. */
    'make(values*) => record': variadic((self, values) => recordOfShape(self, values)),
    /** The number of keys. */
    'len => number': (self) => self.size,
    /** The key at that position. */
    'at(index) => ok: key | none:': takes([types.number], (self, index) => found(self.keyList[index])),
    /** Whether it is the shape of a list. */
    'is\\list => boolean': (self) => bool(self.isList),
    /** Whether it has no keys. */
    'is\\empty => boolean': (self) => bool(self.size === 0),
    /** Its keys, as a tuple. */
    '* => keys*': (self) => many(append([], self.keyList)),

    /** @unlisted The first key. */
    'seq\\init => ok: number key number | none:': (self) => stepAt(self, 0),
    /** @unlisted The next key. */
    'seq\\next(cursor) => ok: number key number | none:': takes([types.number], (self, index) =>
      stepAt(self, index + 1),
    ),
  }),

  ...define(Shapes, PURE, {
    /** The shape of those keys. Repeats are dropped. */
    'make(keys*) => shape': variadic((_self, keys) => Shape.of(keys)),
  }),

  ...define(types.shape, PURE_FALLBACK, {
    /** A list of some of its keys, by position. */
    'slice(from? end) => list': takes(SLICE, (self, first, second) =>
      listOf(self.keyList.slice(...sliceBounds(first, second, self.size))),
    ),
  }),
  ...define(Shapes, PURE_FALLBACK, {
    /** The shape whose keys are the items of a list. */
    'from(keys) => shape': takes([types.record], (_self, keys) => Shape.of(keys.values())),
  }),
]

function stepAt(shape: Shape, index: number): Answer {
  return index in shape.keyList ? answerOk(index, shape.keyList[index], index) : NONE
}
