// Text to rows of cells, by Papa Parse. It takes one kind of line end and whole records, so this prepares those.

import Papa from 'papaparse/papaparse.min.js'
import { Malformed } from '../common.js'

export const SEPARATORS = [',', ';', '\t', '|']

const QUOTE = 34

/** Whole records, and what is left after the last of them. */
export interface Cut {
  /** Its records end in line feeds. A line end inside quotes is as it was. */
  readonly whole: string
  readonly rest: string
}

/** Unless `isLast`, more text may follow, so the last record may not be whole. */
export function cut(text: string, separators: readonly string[], isLast: boolean): Cut {
  // A return at the very end may be the first half of a line end.
  const limit = !isLast && text.endsWith('\r') ? text.length - 1 : text.length
  const hasReturns = text.includes('\r')
  let [whole, done, end] = ['', 0, 0]
  for (let start = 0; start < limit;) {
    const opening = Math.min(openingQuote(text, separators, start), limit)
    const unquoted = text.slice(start, opening)
    const lastEnd = Math.max(unquoted.lastIndexOf('\n'), hasReturns ? unquoted.lastIndexOf('\r') : -1)
    if (lastEnd >= 0) end = start + lastEnd + 1
    if (hasReturns && unquoted.includes('\r')) {
      whole += text.slice(done, start) + text.slice(start, end).replace(/\r\n?/g, '\n')
      done = end
    }
    start = opening < limit ? afterClosingQuote(text, opening) : limit
  }
  if (isLast) end = text.length
  return { whole: whole + text.slice(done, end), rest: text.slice(end) }
}

/** A quote opens a cell only at its start. Elsewhere it is text, as in `5" disk`. */
function openingQuote(text: string, separators: readonly string[], from: number): number {
  for (let at = text.indexOf('"', from); at >= 0; at = text.indexOf('"', at + 1)) {
    const before = text[at - 1] ?? '\n'
    if (before === '\n' || before === '\r' || separators.includes(before)) return at
  }
  return Infinity
}

function afterClosingQuote(text: string, opening: number): number {
  let at = text.indexOf('"', opening + 1)
  while (at >= 0 && text.charCodeAt(at + 1) === QUOTE) at = text.indexOf('"', at + 2)
  return at < 0 ? Infinity : at + 1
}

export interface Parsed {
  /** The rows before any fault. */
  readonly rows: string[][]
  readonly fault: string | undefined
}

/** `whole` is from `cut`. It reads at most `most` rows, or with 0, all of them. */
export function parse(whole: string, separator: string, most = 0): Parsed {
  // Papa Parse drops a byte-order mark at the start of any text, so a line of our own goes first.
  const { data, errors } = Papa.parse<string[]>(`\n${whole.endsWith('\n') ? whole.slice(0, -1) : whole}`, {
    delimiter: separator,
    newline: '\n',
    preview: most && most + 1,
  })
  const error = errors.at(0)
  const rows = whole === '' ? [] : data.slice(1, error?.row)
  if (!error) return { rows, fault: undefined }
  const isOpen = error.code === 'MissingQuotes'
  return {
    rows,
    fault: isOpen ? 'a quote is never closed' : 'text follows a closing quote; a quote inside quotes is written twice',
  }
}

export function isEmpty(row: readonly string[]): boolean {
  return row.every((cell) => cell === '' || cell.trim() === '')
}

/** The lines that these rows take up. */
export function linesIn(rows: readonly (readonly string[])[]): number {
  let count = rows.length
  for (const row of rows) for (const cell of row) count += cell.match(/\r\n?|\n/g)?.length ?? 0
  return count
}

export function fault(line: number, cause: string): Malformed {
  return new Malformed(`Line ${line}: ${cause}`)
}
