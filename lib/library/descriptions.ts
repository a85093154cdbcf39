// What each module defines, for the checker and for editors. It is apart from the modules, so that the command can
// check a source without loading them.

import { dateType, types, type MessageDescription, type Receiver } from '../index.js'

type Row = [receiver: Receiver | Receiver[], signature: string, help: string]

/** Each is a function, so that a bundle can leave out those that it does not use. */
export type Descriptions = () => MessageDescription[]

function pure(rows: Row[]): MessageDescription[] {
  return rows.map(([receiver, signature, help]) => ({ receiver, signature, help, isPure: true }))
}

// prettier-ignore
export const describeDates: Descriptions = () => pure([
  [dateType, 'add(span:record zone:string?) => date', 'That much later on the calendar, as in `{ months: 1, days: -2 }`.'],
  [dateType, 'since(start:date unit zone:string?) => number', 'The whole units, such as `years:`, from `start` to this date.'],
  [dateType, 'start_of(unit zone:string?) => date', 'The first moment of its `day:`, `week:`, `month:` and so on.'],
  [dateType, 'end_of(unit zone:string?) => date', 'The last millisecond of it.'],
  [dateType, 'format(pattern:string zone:string? locale:string?) => string', "As text, by a pattern such as `'yyyy-MM-dd HH:mm'`."],
  [types.string, 'parse_date(pattern:string zone:string? locale:string?) => ok: date | err: string', "Reads a date, by a pattern such as `'dd.MM.yyyy'`."],
])

// prettier-ignore
export const describeLocales: Descriptions = () => pure([
  [types.number, 'format_number(locale:string options:record?) => string', 'As that locale writes it. The options are those of `Intl.NumberFormat`.'],
  [dateType, 'format_date(locale:string options:record?) => string', 'As that locale writes it. The options are those of `Intl.DateTimeFormat`.'],
  [types.record, 'sort_text(locale:string f? options:record?) => list', 'A list in the order of that locale, by its strings or by those that `f` gives. Digits go by their value.'],
])

// prettier-ignore
export const describeCsv: Descriptions = () => [
  { receiver: types.any, signature: 'as\\csv(options:record?) => ok: rows | err: string', help: 'The rows of a string or binary as a list, or those of a stream as a sequence. The header gives the keys.' },
  ...pure([[types.record, 'to\\csv(options:record?) => string', 'A list of records, or of lists, as CSV.']]),
]

// prettier-ignore
export const describeEncodings: Descriptions = () => pure([
  [[types.string, types.binary], 'to\\base64(alphabet:message?) => string', 'Its bytes as Base64, or with `url:` in the alphabet for URLs.'],
  [types.string, 'as\\base64 => ok: binary | err: string', 'Reads Base64, in either alphabet.'],
  [[types.string, types.binary], 'to\\hex => string', 'Its bytes as hexadecimal digits.'],
  [types.string, 'as\\hex => ok: binary | err: string', 'Reads hexadecimal digits.'],
  [types.string, 'to\\codepoints => [number]', 'The code point of each character.'],
  [types.record, 'as\\codepoints => ok: string | err: string', 'The text of a list of code points.'],
  [types.number, 'to\\radix(base:number) => string', 'A whole number in that base. `as\\integer(base)` reads it back.'],
])

// prettier-ignore
export const describeRegex: Descriptions = () => [
  ...pure([
    [types.string, 'matches(pattern:string) => boolean', 'Whether the pattern matches anywhere in it.'],
    [types.string, 'match(pattern:string) => ok: groups | none:', 'The whole of the first match, and then each group.'],
    [types.string, 'match_all(pattern:string) => list', 'The groups of each match.'],
    [types.string, 'split_matches(pattern:string) => [string]', 'The pieces between the matches.'],
  ]),
  { receiver: types.string, signature: 'replace_matches(pattern:string with) => string', help: 'With each match replaced by a string, in which `$1` is a group, or by what a block makes of its groups.' },
]

// prettier-ignore
export const describeBencode: Descriptions = () => pure([
  [[types.string, types.binary], 'as\\bencode => ok: value | err: string', 'Reads the first value in it.'],
  [types.any, 'to\\bencode => text', 'As Bencode: a string, or a binary if that is not UTF-8.'],
])
