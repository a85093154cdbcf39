// Finding the separator. Papa Parse can guess one too, but it does so in silence where two fit.

import { show } from '../../index.js'
import { cut, fault, isEmpty, parse, SEPARATORS } from './parsing.js'

const ROWS_LOOKED_AT = 20
export const MOST_LOOKED_AT = 2 ** 16

/** It answers nothing if it needs more of the text to tell. `line` is where `text` starts. */
export function findSeparator(text: string, isLast: boolean, line: number): string | undefined {
  const start = text.slice(0, MOST_LOOKED_AT)
  const isAll = isLast && start.length === text.length
  const [best, next] = SEPARATORS.map((separator) => fitOf(start, separator, isAll)).sort((a, b) => b.score - a.score)
  // A stream may be slow to go on, so two rows that only one separator fits are enough.
  const isClear = best.score >= 4 && next.score === 0
  if (!isClear && !isLast && text.length < MOST_LOOKED_AT && best.rows < ROWS_LOOKED_AT) return undefined
  if (best.score === 0) return SEPARATORS.find((separator) => !isAll && start.includes(separator)) ?? ','
  if (best.score > next.score) return best.separator
  const [one, other] = [best, next].map(({ separator }) => show(separator))
  throw fault(line, `the separator may be ${one} or ${other}; name it, as in { separator: ${other} }`)
}

/** A point for each row that the separator divides, and another for each of those that has the commonest width. */
function fitOf(text: string, separator: string, isLast: boolean): { separator: string; score: number; rows: number } {
  const { rows } = parse(cut(text, [separator], isLast).whole, separator, 5 * ROWS_LOOKED_AT)
  const filled = rows.filter((row) => !isEmpty(row)).slice(0, ROWS_LOOKED_AT)
  const widths = filled.map(({ length }) => length).filter((width) => width > 1)
  const agreeing = Math.max(0, ...widths.map((width) => widths.filter((other) => other === width).length))
  return { separator, score: widths.length + agreeing, rows: filled.length }
}
