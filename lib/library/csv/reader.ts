// Reads CSV piece by piece, so that a stream takes constant memory, and a long text is charged for as it goes.

import type { Gab, Value } from '../../index.js'
import { cut, fault, linesIn, parse } from './parsing.js'
import { findSeparator } from './separator.js'
import { BadRow, Table } from './table.js'

export interface ReadOptions {
  readonly separator: string | undefined
  readonly header: boolean | readonly string[]
  /** How many lines to leave out at the top. */
  readonly skip: number
}

/** A quote that is never closed would have all the rest of a stream gathered. */
const LONGEST_RECORD = 2 ** 26
const BYTES_PER_CELL = 40

export class CsvReader {
  /** The text that has not been read yet, and the line on which it starts. */
  private rest = ''
  private line = 1
  /** A record that is not whole is looked at again only once the text has grown, or that would take quadratic time. */
  private lengthToTryAt = 0
  private separator: string | undefined
  private readonly table: Table

  constructor(
    private readonly gab: Gab,
    private readonly options: ReadOptions,
  ) {
    this.separator = options.separator
    this.table = new Table(options.header)
  }

  /** The line that the text so far ends on. */
  get lastLine(): number {
    return this.line + lineEndsIn(this.rest)
  }

  /** Adds the rows that `text` completes to `values`. Those before a fault are added too. */
  read(text: string, isLast: boolean, values: Value[]): void {
    this.rest += text
    if (this.rest.length < this.lengthToTryAt && !isLast) return
    this.gab.charge(8 + this.rest.length / 8, 2 * this.rest.length)
    const separator = this.readTop(isLast)
    if (separator !== undefined) this.readRecords(separator, isLast, values)
    if (this.rest.length > LONGEST_RECORD) throw fault(this.line, `a row is longer than ${LONGEST_RECORD} characters`)
    this.lengthToTryAt = this.rest.length > 4096 ? 2 * this.rest.length : 0
  }

  /** Reads what stands above the table. It answers the separator, once that is known. */
  private readTop(isLast: boolean): string | undefined {
    while (this.line <= this.options.skip) if (!this.dropLine(isLast)) return undefined
    if (this.line === this.options.skip + 1 && this.options.separator === undefined) {
      // Excel takes such a first line for the separator, so some programs write one.
      const [, stated] = /^sep=([^"\r\n])[\r\n]/.exec(this.rest) ?? []
      if (stated && !this.dropLine(isLast)) return undefined
      this.separator ??= stated
    }
    return (this.separator ??= findSeparator(this.rest, isLast, this.line))
  }

  private dropLine(isLast: boolean): boolean {
    const end = (isLast ? /\r\n?|\n/ : /\r\n|\n|\r(?!$)/).exec(this.rest)
    if (end) [this.rest, this.line] = [this.rest.slice(end.index + end[0].length), this.line + 1]
    return end !== null
  }

  private readRecords(separator: string, isLast: boolean, values: Value[]): void {
    const { whole, rest } = cut(this.rest, [separator], isLast)
    const { rows, fault: cause } = parse(whole, separator)
    let index = 0
    try {
      for (; index < rows.length; index++) {
        this.gab.charge(2, BYTES_PER_CELL * rows[index].length)
        const value = this.table.read(rows[index])
        if (value !== undefined) values.push(value)
      }
      if (cause) throw new BadRow(cause)
    } catch (thrown) {
      throw thrown instanceof BadRow ? fault(this.line + linesIn(rows.slice(0, index)), thrown.message) : thrown
    }
    this.line += lineEndsIn(whole)
    this.rest = rest
  }
}

function lineEndsIn(text: string): number {
  if (text.includes('\r')) return text.match(/\r\n?|\n/g)?.length ?? 0
  let count = 0
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) count++
  return count
}
