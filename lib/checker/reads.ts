// The paths of host data that a source uses, as people write them: `order.customer.tier`.

import type { SourceLocation, Span } from '../base/source.js'
import { boundNames } from '../builtins/names.js'
import { accessPathsOf, type AccessPaths } from '../projection/access-paths.js'
import { definitionsIn } from '../projection/own-definitions.js'
import type { Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { Message } from '../values/message.js'
import type { Value } from '../values/value.js'
import { UNKNOWN, type AbstractType } from './types/abstract-type.js'
import { examples } from './types/examples.js'
import { typeOfValue } from './types/of-values.js'

/** Strings answer these, but on a param they are far more often keys. */
const NOUNS = new Set(['lines', 'words'])

/** One place where a source names a param, a global, or a key of the host's data. */
export interface Use {
  /** Such as `'order.customer.tier'`. The items of a list are `[]`, as in `'order.lines[].price'`. */
  readonly path: string
  /** Where the last name of the path starts, after any dot or quote. */
  readonly location: SourceLocation
  /** The place just after that name. */
  readonly end: SourceLocation
}

/** @internal A path ends before a name that may be a builtin, unless the sample or the rest of the source shows it to be a key. */
export function readsOf(
  tree: Tree,
  definitions: Definitions,
  own = definitionsIn(tree),
  sample: (name: string) => AbstractType = () => UNKNOWN,
): { reads: string[]; uses: Use[] } {
  const paths: string[] = []
  const named = new Map<AccessPaths, string>()
  const places: [AccessPaths, Span][] = []

  function follow(path: string, read: AccessPaths, type: AbstractType, isInItem = false): void {
    named.set(read, path)
    const isRecord = [...read.keys.values()].some(({ isNamed, hasOtherMeaning }) => isNamed && !hasOtherMeaning)
    const isKey = (key: Value): key is Message => {
      const { isNamed, hasOtherMeaning, items } = read.under(key)
      if (!(key instanceof Message) || !isNamed || (type.kind ?? 'record') !== 'record') return false
      if (!hasOtherMeaning || type.fields) return !hasOtherMeaning || type.fields?.get(key) !== undefined
      if (isRecord) return !definitions.answers((examples().record as Value[])[0], key) && !own.places.has(key)
      return NOUNS.has(key.name) && (read.depth === 0 || (items?.keys.size ?? 0) > 0)
    }
    const keys = [...read.keys.keys()].filter(isKey)
    const isLast = read.isWhole || read.isSized || read.items || keys.length === 0 || keys.length < read.keys.size
    if (isLast && !isInItem) paths.push(path)
    if (read.items) follow(`${path}[]`, read.items, type.items?.() ?? UNKNOWN, true)
    for (const key of keys) follow(`${path}.${key.name}`, read.under(key), type.fields?.get(key) ?? UNKNOWN, isInItem)
  }

  const { roots } = accessPathsOf(tree, definitions, own, (read, span) => places.push([read, span]))
  for (const [{ name, value }, read] of roots)
    if (value === undefined || boundNames.get(name) !== value)
      follow(name, read, value === undefined ? sample(name) : typeOfValue(value))
  const uses = places
    .sort(([, a], [, b]) => a.start - b.start)
    .flatMap(([read, { source, start, length }]) => {
      const path = named.get(read)
      return path === undefined ? [] : { path, location: source.locate(start), end: source.locate(start + length) }
    })
  return { reads: paths, uses }
}
