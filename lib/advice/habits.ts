// What people bring from other languages, and the Gab for it.

/** Operators that people write with no space after them. The lexer then reads on into what follows. */
const RUN_TOGETHER = /^(\*{1,2}(?==>?$)|=>|[=!<>]=|[-+*/%<>=?])(.+)$/

function adviceTable(rows: [words: string, advice: string][]): ReadonlyMap<string, string> {
  return new Map(rows.flatMap(([words, advice]) => words.split(' ').map((word) => [word, advice] as const)))
}

export const FOREIGN_MESSAGES = adviceTable([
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

export function suggestSpace(operator: string): string | undefined {
  const [, first, rest] = RUN_TOGETHER.exec(operator.slice(0, 64)) ?? []
  return (
    first && `${first}${rest} reads as one operator: if you meant two, put a space between them, as in ${first} ${rest}`
  )
}
