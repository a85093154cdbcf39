// Errors for a name or a message that is not there, with a guess at what was meant.

import { failure, type GabError } from '../base/errors.js'
import { onCredit, spend } from '../base/meter.js'
import type { Definitions } from '../runtime/dispatch.js'
import { ERR, Message, NONE, OK } from '../values/message.js'
import { pairsOf } from '../values/ordered-map.js'
import { GabRecord } from '../values/record.js'
import { brief } from '../values/show.js'
import { opaqueType } from '../values/types.js'
import type { Value } from '../values/value.js'

const MAX_CANDIDATES = 2000
const MAX_NAME_LENGTH = 64

/** Operators that people write with no space after them. The lexer then reads on into what follows. */
const RUN_TOGETHER = /^(\*{1,2}(?==>?$)|=>|[=!<>]=|[-+*/%<>=?])(.+)$/

function adviceTable(rows: [words: string, advice: string][]): ReadonlyMap<string, string> {
  return new Map(rows.flatMap(([words, advice]) => words.split(' ').map((word) => [word, advice] as const)))
}

// What people bring from other languages.
const FOREIGN_MESSAGES = adviceTable([
  ['!= !==', 'to negate a comparison, write (a == b).!'],
  ['===', 'equality is =='],
  ['&& ||', 'use and: and or:, or & and | between booleans'],
  ['+= -= *= /=', 'bind the name anew: x = x + 1'],
  ['**', 'a power is x.pow(y)'],
  ['length size', 'did you mean len:?'],
])

export const FOREIGN_NAMES = adviceTable([
  ['true false nil ok err none', 'a message is written with a colon after it, as in true:'],
  ['null undefined', 'did you mean nil:?'],
  ['if', 'branch with condition.then(() => …).else(() => …)'],
  ['let const var', 'bind a name with just name = value'],
  ['return', 'a block answers its last expression'],
  ['and or', 'these are sends: a.and(b), a.or(b)'],
  ['function', 'a block is written (a b) => …'],
])

export function missingSpecialization(receiver: Value, message: Message, definitions: Definitions): GabError {
  return onCredit(() => {
    const text = `${brief(receiver)} does not answer ${brief(message)}`
    const hint = explain(receiver, message, definitions)
    return failure('missing-specialization', text, hint)
  })
}

function explain(receiver: Value, message: Message, definitions: Definitions): string | undefined {
  if (receiver instanceof GabRecord && receiver.has(message.name)) {
    return `it has that key as a string: read it with .(${brief(message.name)})`
  }
  if (opaqueType.test(receiver))
    return 'this is a host object that is not plain data, so it answers nothing; the host can pass its fields, or define a box type'
  const advice = FOREIGN_MESSAGES.get(message.name) ?? suggestSpace(message.name)
  if (advice) return advice

  const guess = /^\w/.test(message.name) ? nearest(message.name, answeredBy(receiver, definitions)) : undefined
  if (guess !== undefined) return `did you mean ${guess}:?`
  const isStatus = receiver === OK || receiver === ERR || receiver === NONE
  return isStatus ? 'the receiver is the first value of a result: unwrap: or then: gets at the rest' : undefined
}

export function suggestSpace(operator: string): string | undefined {
  const [, first, rest] = RUN_TOGETHER.exec(operator.slice(0, MAX_NAME_LENGTH)) ?? []
  return (
    first && `${first}${rest} reads as one operator: if you meant two, put a space between them, as in ${first} ${rest}`
  )
}

/** The names that `receiver` answers, its own keys first. */
export function* answeredBy(receiver: Value, definitions: Definitions): Iterable<string> {
  let budget = MAX_CANDIDATES
  for (const [key] of receiver instanceof GabRecord ? pairsOf(receiver.pairs) : []) {
    if (budget-- === 0) break
    spend(1)
    if (key instanceof Message) yield key.name
  }
  budget = MAX_CANDIDATES
  for (const message of definitions.messages()) {
    if (budget-- === 0) break
    spend(1)
    if (definitions.selector(message).lookUp(receiver) !== undefined) yield message.name
  }
}

/** The first of the closest candidates, if any is close enough to be a slip. */
export function nearest(name: string, candidates: Iterable<string>): string | undefined {
  if (name.length > MAX_NAME_LENGTH) return undefined
  let best: string | undefined
  let bestDistance = name.length < 2 ? 1 : name.length < 6 ? 2 : 3
  for (const candidate of candidates) {
    if (candidate === '' || Math.abs(candidate.length - name.length) >= bestDistance) continue
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase())
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance]
  }
  return best
}

/** Two swapped letters count as one edit. */
function editDistance(a: string, b: string): number {
  spend((a.length * b.length) >> 2)
  const rows = [Array.from({ length: b.length + 1 }, (_, column) => column)]
  for (let i = 1; i <= a.length; i++) {
    const row = [i]
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1))
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1])
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1)
    }
    rows.push(row)
  }
  return rows[a.length][b.length]
}
