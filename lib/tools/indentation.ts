// How deep each line is indented. A line is one level deeper than the line that it depends on: that of its open bracket,
// that of the `=` or `=>` before it, or the first of the expression that it continues with a send.

import type { Word } from './words.js'

interface Bracket {
  /** The indent of the line that opens it. */
  readonly indent: number
  /** The indent of the line where the latest expression in it starts. */
  expression: number
}

export function indentsOf(lines: readonly (readonly Word[])[]): number[] {
  const brackets: Bracket[] = [{ indent: -1, expression: 0 }]
  const indents: number[] = []
  /** Set if the last word of code is a binder: the indent of its line. */
  let binder: number | undefined
  let comments: number[] = []

  lines.forEach((words, index) => {
    const code = words.filter(({ kind }) => kind !== 'comment')
    if (code.length === 0) return void comments.push(index)
    const bracket = brackets[brackets.length - 1]
    const [{ kind }] = code
    const continues = kind === 'send' || kind === 'binary' || kind === 'binder'
    const inside = 1 + (continues ? bracket.expression : Math.max(bracket.indent, binder ?? -1))
    const indent = (indents[index] = kind === 'closer' ? bracket.indent : inside)
    // A comment on a line of its own goes with the code below it.
    for (const comment of comments) indents[comment] = inside
    comments = []
    if (!continues) bracket.expression = indent
    for (const word of code) {
      if (word.kind === 'opener') brackets.push({ indent, expression: indent })
      else if (word.kind === 'closer') brackets.pop()
    }
    binder = code[code.length - 1].kind === 'binder' ? indent : undefined
  })
  for (const comment of comments) indents[comment] = 0
  return indents
}
