// What shapes answer.

import { append, many, type Answer } from '../../runtime/machine.js'
import { bool, NONE } from '../../values/message.js'
import { takes } from '../../values/parameters.js'
import { Shape } from '../../values/shape.js'
import { types } from '../../values/types.js'
import { define, found, ok, variadic } from '../define.js'
import { Shapes } from '../names.js'

export const shapeBuiltins = [
  ...define(types.shape, {
    make: variadic((self, values) => self.make(values)),
    len: (self) => self.size,
    at: takes([types.number], (self, index) => found(self.keyList[index])),
    'is\\list': (self) => bool(self.isList),
    'is\\empty': (self) => bool(self.size === 0),
    '*': (self) => many(append([], self.keyList)),

    'seq\\init': (self) => stepAt(self, 0),
    'seq\\next': takes([types.number], (self, index) => stepAt(self, index + 1)),
  }),

  ...define(Shapes, { make: variadic((_self, keys) => Shape.of(keys)) }),
]

function stepAt(shape: Shape, index: number): Answer {
  return index in shape.keyList ? ok(index, shape.keyList[index]) : NONE
}
