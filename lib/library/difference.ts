// Where two unequal records first differ, for the report of a test.

import { fromJS, message, show, types, type Gab, type GabRecord, type Value } from '../index.js'

const MAX_DEPTH = 100
const MAX_SHOWN = 200

/** It answers nothing unless both are records. */
export function firstDifference(gab: Gab, left: Value, right: Value): string | undefined {
  const areEqual = (a: Value, b: Value): boolean => gab.send(a, '==', b)[0] === message('true')
  let path = ''
  for (let depth = 0; depth < MAX_DEPTH && types.record.test(left) && types.record.test(right); depth++) {
    const [a, b]: GabRecord[] = [left, right]
    const key = [...a.keys(), ...b.keys()].find(
      (each) => !a.has(each) || !b.has(each) || !areEqual(a.get(each) as Value, b.get(each) as Value),
    )
    if (key === undefined) return `the keys${path && ` of ${path}`} are in another order; same_as ignores that`
    // A builtin of records, such as `len`, hides a key of its name.
    const isSent = types.message.test(key) && !gab.messageNames(fromJS({})).includes(key.name)
    path += isSent ? `.${key.name}` : `.(${shown(key)})`
    if (!a.has(key) || !b.has(key))
      return `they first differ at ${path}, which only the ${a.has(key) ? 'first' : 'second'} has: ${shown(a.get(key) ?? (b.get(key) as Value))}`
    ;[left, right] = [a.get(key) as Value, b.get(key) as Value]
  }
  if (path === '') return undefined
  const [first, second] = [show(left), show(right)]
  let same = 0
  while (same < first.length && first[same] === second[same]) same++
  const start = same < MAX_SHOWN ? 0 : same - MAX_SHOWN / 2
  return `they first differ at ${path}: ${excerpt(first, start)} against ${excerpt(second, start)}`
}

function shown(value: Value): string {
  return excerpt(show(value), 0)
}

function excerpt(text: string, start: number): string {
  return `${start > 0 ? '…' : ''}${text.slice(start, start + MAX_SHOWN)}${text.length > start + MAX_SHOWN ? '…' : ''}`
}
