// Encodings: bytes as Base64 or hexadecimal, text as code points, and whole numbers in other bases.

import { message, optional, takes, types, type Gab, type Parameter } from '../index.js'
import { bytesOf, Malformed, numberIn, parsing, payFor, refusal } from './common.js'

/** A JS call takes only so many arguments. */
const PIECE = 8190

const URL_SAFE = message('url')
const anAlphabet: Parameter<boolean> = { description: 'url:', read: (value) => value === URL_SAFE || undefined }
const aBase: Parameter<number> = {
  description: 'a whole number from 2 to 36',
  read: (value) =>
    typeof value === 'number' && Number.isInteger(value) && value >= 2 && value <= 36 ? value : undefined,
}

export function loadEncodings(gab: Gab): unknown {
  gab.defmodule([types.string, types.binary], {
    'to\\base64': takes([optional(anAlphabet, false)], (self, isForUrl) => {
      const bytes = bytesOf(gab, self)
      payFor(gab, 3 * bytes.length)
      const text = inPieces(bytes, (piece) => btoa(String.fromCharCode(...piece)))
      return isForUrl ? text.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '') : text
    }),
    'to\\hex': (self) => {
      const bytes = bytesOf(gab, self)
      gab.charge(bytes.length, 2 * bytes.length)
      return inPieces(bytes, (piece) => Array.from(piece, (byte) => byte.toString(16).padStart(2, '0')).join(''))
    },
  })
  gab.defmodule(types.string, {
    'as\\base64': (text) => parsing(() => fromBase64(gab, text)),
    'as\\hex': (text) => parsing(() => fromHex(gab, text)),
    'to\\codepoints': (text) => {
      gab.charge(text.length, 24 * text.length)
      return Array.from(text, (character) => character.codePointAt(0))
    },
  })
  gab.def('as\\codepoints', types.record, (list) => {
    if (!list.isList) throw refusal('as\\codepoints: needs a list', list)
    return parsing(() =>
      inPieces(Uint32Array.from(list.values(), codePoint), (piece) => String.fromCodePoint(...piece)),
    )
  })
  // A definition for numbers would get only the nearest double of a long integer.
  gab.def(
    'to\\radix',
    types.any,
    takes([aBase], (self, base) => {
      const number = numberIn(self)
      if (typeof number !== 'bigint' && !Number.isSafeInteger(number))
        throw refusal('to\\radix: needs a whole number that has all its digits', self)
      if (typeof number === 'bigint') gab.charge(number.toString(16).length ** 1.6 / 100)
      return (number as number).toString(base)
    }),
  )
  return message('encodings')
}

function inPieces<Items extends Uint8Array | Uint32Array>(items: Items, write: (piece: Items) => string): string {
  let text = ''
  for (let start = 0; start < items.length; start += PIECE) text += write(items.subarray(start, start + PIECE) as Items)
  return text
}

function fromBase64(gab: Gab, text: string): Uint8Array {
  payFor(gab, 3 * text.length)
  refuseCharacter(text, /[^\w+/=\r\n-]/, 'Base64')
  let binary: string
  try {
    binary = atob(text.replaceAll('-', '+').replaceAll('_', '/'))
  } catch {
    throw new Malformed('Invalid Base64: its length or its padding is wrong')
  }
  const bytes = new Uint8Array(binary.length)
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index)
  return bytes
}

function fromHex(gab: Gab, text: string): Uint8Array {
  gab.charge(text.length / 2, text.length)
  refuseCharacter(text, /[^\da-f]/i, 'hexadecimal')
  if (text.length % 2 === 1) throw new Malformed('Invalid hexadecimal: it has an odd number of digits')
  return new Uint8Array(text.length / 2).map((_, index) => parseInt(text.slice(2 * index, 2 * index + 2), 16))
}

function refuseCharacter(text: string, wrong: RegExp, format: string): void {
  const at = text.search(wrong)
  if (at >= 0) throw new Malformed(`Invalid ${format} at character ${at + 1}`)
}

function codePoint(item: unknown, index: number): number {
  const isWhole = typeof item === 'number' && Number.isInteger(item)
  if (isWhole && item >= 0 && item <= 0x10ffff && (item < 0xd800 || item > 0xdfff)) return item
  throw new Malformed(`Item ${index} is not the code point of a character`)
}
