// What the host's sets and typed arrays answer. They are sequences too.

import type { Answer } from '../../runtime/machine.js'
import { CollectionBox } from '../../values/foreign.js'
import { bool, NONE } from '../../values/message.js'
import { parameter, takes } from '../../values/parameters.js'
import { types } from '../../values/types.js'
import { answerOk, define, PURE_FALLBACK } from '../define.js'

const aCollection = parameter<CollectionBox>('a set or a typed array', (value) => value instanceof CollectionBox)

export const collectionBuiltins = define(aCollection, PURE_FALLBACK, {
  /** How many members a set or a typed array has. @ours */
  'len => number': (self) => self.members.length,
  /** Whether it has none. @ours */
  'is\\empty => boolean': (self) => bool(self.members.length === 0),
  /** @unlisted The first member. */
  'seq\\init => ok: number value number | none:': (self) => memberAt(self, 0),
  /** @unlisted The next member. */
  'seq\\next(cursor) => ok: number value number | none:': takes([types.number], (self, index) =>
    memberAt(self, index + 1),
  ),
})

function memberAt({ items }: CollectionBox, index: number): Answer {
  const member = items.get(index)
  return member === undefined ? NONE : answerOk(index, member, index)
}
