// Rows to CSV text, by Papa Parse.

import Papa from 'papaparse/papaparse.min.js'
import { dateType, show, types, type Gab, type GabRecord, type Value } from '../../index.js'
import { nameOf, NIL, numberIn, refusal } from '../common.js'

/** What a spreadsheet would run as a formula, even after white space. A plain negative number is left as it is. */
const FORMULA = /^(?!-\d+([.,]\d+)?$)(\s*[=+\-@＝＋－＠]|[\t\r\n])/
/** Whoever reads it may take any of these for the separator. */
const NEEDS_QUOTES = /[,;\t|]/

export function writeCsv(gab: Gab, list: GabRecord, separator: string, hasHeader: boolean): string {
  const rows = list.values().map((row) => {
    if (types.record.test(row)) return row
    throw refusal('to\\csv: needs a record or a list for each row', row)
  })
  const isKeyed = rows.some((row) => !row.isList)
  const columns = new Map<string, number>()
  const cells = rows.map((row) =>
    isKeyed ? keyedCells(gab, row, columns) : row.values().map((cell) => cellOf(gab, cell)),
  )
  gab.charge((rows.length * columns.size) / 2, 16 * rows.length * columns.size)
  const filled = isKeyed ? cells.map((row) => Array.from(columns.values(), (index) => row[index] ?? '')) : cells
  const header = isKeyed && hasHeader ? [Array.from(columns.keys(), guarded)] : []
  const text = Papa.unparse([...header, ...filled], {
    delimiter: separator,
    quotes: (cell: string) => NEEDS_QUOTES.test(cell),
  })
  return rows.length === 0 ? '' : `${text}\r\n`
}

/** Its cells by column. `columns` gains a column for each key that no earlier row has had. */
function keyedCells(gab: Gab, row: GabRecord, columns: Map<string, number>): string[] {
  if (row.isList && row.size > 0)
    throw refusal('to\\csv: needs all rows to be records with keys, or all to be lists', row)
  const cells: string[] = []
  for (const [key, value] of row) {
    const name = typeof key === 'string' || types.message.test(key) ? nameOf(key) : cellOf(gab, key)
    gab.charge(name.length / 16)
    const index = columns.get(name) ?? columns.set(name, columns.size).size - 1
    if (index in cells) throw refusal('to\\csv: needs keys of different names', key)
    cells[index] = cellOf(gab, value)
  }
  return cells
}

function cellOf(gab: Gab, value: Value): string {
  const text = textOf(value)
  gab.charge(4 + text.length / 8, 32 + 4 * text.length)
  return numberIn(value) === undefined && !dateType.test(value) ? guarded(text) : text
}

function textOf(value: Value): string {
  if (typeof value === 'string' || types.message.test(value)) return value === NIL ? '' : nameOf(value)
  // A date, a long integer and an instance with a key are shown as their text, and no other box is.
  const shown = typeof value === 'number' || types.box.test(value) ? show(value) : undefined
  if (shown !== undefined && !shown.startsWith('<gab\\box ')) return shown
  throw refusal('to\\csv: needs text, a number, a message or a date in each cell', value)
}

function guarded(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text
}
