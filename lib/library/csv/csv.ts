// Csv: tables as people and spreadsheets save them.

import { message, optional, takes, types, type Gab, type GabRecord, type Value } from '../../index.js'
import { bytesOf, NIL, nameOf, optionsIn, parsing, refusal } from '../common.js'
import { Decoder } from './decoder.js'
import { fault } from './parsing.js'
import { CsvReader, type ReadOptions } from './reader.js'
import { defineRows, PIECE, type ReadBytes } from './rows.js'
import { writeCsv } from './writing.js'

const someOptions = optional(types.record, null)

export function loadCsv(gab: Gab): unknown {
  gab.def(
    'as\\csv',
    types.string,
    takes([someOptions], (text, options) => {
      const reader = new CsvReader(gab, readOptions(options))
      const start = text.startsWith('\ufeff') ? 1 : 0
      return inPieces(text.length - start, (from, isLast, rows) =>
        reader.read(text.slice(start + from, start + from + PIECE), isLast, rows),
      )
    }),
  )
  gab.def(
    'as\\csv',
    types.binary,
    takes([someOptions], (binary, options) => {
      const [read, bytes] = [byteReader(gab, options), bytesOf(gab, binary)]
      return inPieces(bytes.length, (from, isLast, rows) => read(bytes.subarray(from, from + PIECE), isLast, rows))
    }),
  )
  defineRows(gab, (options) => {
    if (options === NIL || types.record.test(options)) return byteReader(gab, someOptions.read(options) ?? null)
    throw refusal('as\\csv: needs a record of options', options)
  })
  gab.def(
    'to\\csv',
    types.record,
    takes([someOptions], (list, given) => {
      if (!list.isList) throw refusal('to\\csv: needs a list of rows', list)
      const options = optionsIn(given, ['separator', 'header'], 'to\\csv')
      return writeCsv(
        gab,
        list,
        separatorIn(options, 'to\\csv') ?? ',',
        flag(options.get('header'), 'to\\csv: needs true: or false: for header'),
      )
    }),
  )
  return message('csv')
}

function inPieces(length: number, read: (from: number, isLast: boolean, rows: Value[]) => void): unknown {
  return parsing(() => {
    const rows: Value[] = []
    for (let from = 0; from === 0 || from < length; from += PIECE) read(from, from + PIECE >= length, rows)
    return rows
  })
}

function byteReader(gab: Gab, options: GabRecord | null): ReadBytes {
  const [decoder, reader] = [new Decoder(), new CsvReader(gab, readOptions(options))]
  return (bytes, isLast, rows) => {
    const { text, fault: cause } = decoder.decode(bytes, isLast)
    reader.read(text, isLast && cause === undefined, rows)
    if (cause !== undefined) throw fault(reader.lastLine, cause)
  }
}

function readOptions(record: GabRecord | null): ReadOptions {
  const options = optionsIn(record, ['separator', 'header', 'skip'], 'as\\csv')
  const skip = options.get('skip') ?? 0
  if (typeof skip !== 'number' || !Number.isInteger(skip) || skip < 0)
    throw refusal('as\\csv: needs a whole number of lines to skip', skip)
  return { separator: separatorIn(options, 'as\\csv'), header: headerIn(options.get('header')), skip }
}

function headerIn(value: Value | undefined): ReadOptions['header'] {
  const needs = 'as\\csv: needs true:, false: or a list of different names for header'
  if (value === undefined || !types.record.test(value)) return flag(value, needs)
  const names = value
    .values()
    .map((name) => (typeof name === 'string' || types.message.test(name) ? nameOf(name) : undefined))
  const given = names.filter((name) => name !== '')
  if (!value.isList || given.length === 0 || given.includes(undefined) || new Set(given).size < given.length)
    throw refusal(needs, value)
  return names as string[]
}

function separatorIn(options: Map<string, Value>, send: string): string | undefined {
  const separator = options.get('separator')
  if (separator === undefined || (typeof separator === 'string' && /^[^"\r\n\ufeff]$/.test(separator))) return separator
  throw refusal(`${send}: needs one character for separator, other than a quote or a line end`, separator)
}

function flag(value: Value | undefined, needs: string): boolean {
  if (value === undefined || value === message('true') || value === message('false')) return value !== message('false')
  throw refusal(needs, value)
}
