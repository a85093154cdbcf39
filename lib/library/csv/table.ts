// Rows of cells to records: finding the header, and holding each row to it.

import { fromJS, makeRecord, show, type Shape, type Value } from '../../index.js'
import { shapeOf } from '../common.js'
import { isEmpty } from './parsing.js'

/** A row that does not fit. The reader knows its line. */
export class BadRow extends Error {}

const NAMING = "name the columns yourself, as in { skip: 1, header: ['a' 'b'] }"

export class Table {
  private shape: Shape | undefined
  /** The position of each named column. Any other must be empty. */
  private named: number[] = []
  private names: readonly string[] = []
  /** Set while the header has one cell and no row has followed, so that it may yet be a title. */
  private mayBeTitle = false
  private isAfterGap = false
  /** Set if the header has a space after each separator, as typed text does. The cells then lose theirs too. */
  private isSpaced = false

  /** `header` says whether the first row is one, or gives the names in its place. */
  constructor(private readonly header: boolean | readonly string[]) {
    if (typeof header === 'object') this.name(header)
  }

  /** The value for a row, unless it is empty, a title or the header. */
  read(row: string[]): Value | undefined {
    if (isEmpty(row)) return void (this.isAfterGap = true)
    if (this.header === false) return fromJS(row)
    // Only an empty row after it tells a title from the header of one column.
    const isBelowTitle = this.mayBeTitle && this.isAfterGap && mayBeHeader(row)
    this.isAfterGap = false
    if (this.shape === undefined || isBelowTitle) {
      this.isSpaced = row.length > 1 && row.slice(1).every((name) => name.startsWith(' '))
      return void this.name((this.isSpaced ? unspaced(row) : row).map((name) => name.trim()))
    }
    if (this.isSpaced) row = unspaced(row)
    const fits = row.length === this.names.length && row.length === this.named.length
    const record = makeRecord(this.shape, fits ? row : this.cellsOf(row))
    this.mayBeTitle = false
    return record
  }

  private name(names: readonly string[]): void {
    this.names = names
    this.named = names.flatMap((name, index) => (name === '' ? [] : index))
    const seen = new Set<string>()
    for (const index of this.named) {
      if (seen.size === seen.add(names[index]).size)
        throw new BadRow(`the column name ${show(names[index].slice(0, 80))} is repeated; ${NAMING}`)
    }
    this.shape = shapeOf(seen)
    this.mayBeTitle = this.header === true && this.named.length === 1 && this.named[0] === 0
  }

  private cellsOf(row: readonly string[]): string[] {
    const { named } = this
    const width = this.names.length
    const cells = named.map((index) => row[index])
    const stray = row.findIndex((cell, index) => cell.trim() !== '' && !this.names[index])
    if (stray < 0 && row.length > (named.at(-1) ?? 0)) return cells
    const cause =
      stray >= 0 && stray < width
        ? `column ${stray + 1} has a value, but an empty name in the header`
        : `it has ${row.length} ${row.length === 1 ? 'cell' : 'cells'}, but the header has ${width}`
    const ifTitle =
      '; if a title stands above the header, pass its lines as in { skip: 1 }, and if there is one column, a separator'
    throw new BadRow(
      cause + (width === 1 && this.header === true ? ifTitle : stray >= 0 && stray < width ? `; ${NAMING}` : ''),
    )
  }
}

/** `1,5` and `Smith, Ann` are more likely values of one column, which a comma has cut in two. */
function mayBeHeader(row: readonly string[]): boolean {
  return (
    !isEmpty(row.slice(1)) &&
    !(row.length === 2 && /^ \S/.test(row[1])) &&
    !row.every((cell) => /^[-+\d. ]*$/.test(cell))
  )
}

function unspaced(row: readonly string[]): string[] {
  if (row.some((cell) => /^ +"/.test(cell)))
    throw new BadRow('a space stands before a quote, which is then text; take the spaces after the separators out')
  return row.map((cell) => cell.replace(/^ +/, ''))
}
