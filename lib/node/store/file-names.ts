// A file's name for any id. No two ids share one, even where file names ignore case, and none leads out of the folder.

import { createHash } from 'node:crypto'

/** File systems allow 255 bytes, and a lock adds to the name. */
const LONGEST = 120
const RESERVED_BY_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/

export function nameOf(id: string): string {
  if (id === '') return '%'
  const name = id.replace(RESERVED_BY_WINDOWS.test(id) ? /^./ : /[^a-z0-9_-]/g, escaped)
  return name.length <= LONGEST ? name : `${name.slice(0, 40)}~${createHash('sha256').update(name).digest('hex')}`
}

/** It answers nothing for a name that has been shortened, or that `nameOf` has not made. */
export function idIn(name: string): string | undefined {
  const unescaped = (code: string): string => String.fromCharCode(parseInt(code.replace(/%u?/, ''), 16))
  const id = name === '%' ? '' : name.replace(/%u[\dA-F]{4}|%[\dA-F]{2}/g, unescaped)
  return nameOf(id) === name ? id : undefined
}

/** By UTF-16 code unit, since a string may hold half a pair, which UTF-8 cannot. */
function escaped(unit: string): string {
  const hex = unit.charCodeAt(0).toString(16).toUpperCase()
  return hex.length <= 2 ? `%${hex.padStart(2, '0')}` : `%u${hex.padStart(4, '0')}`
}
