// The paths of host data that a source uses, as people write them: `order.customer.tier`.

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

/** A path ends before a name that may be a builtin, unless the sample or the rest of the source shows it to be a key. */
export function readsOf(
  tree: Tree,
  definitions: Definitions,
  own = definitionsIn(tree),
  sample: (name: string) => AbstractType = () => UNKNOWN,
): string[] {
  const paths: string[] = []

  function follow(path: string, read: AccessPaths, type: AbstractType): void {
    const isRecord = [...read.keys.values()].some(({ isNamed, hasOtherMeaning }) => isNamed && !hasOtherMeaning)
    const isKey = (key: Value): key is Message => {
      const { isNamed, hasOtherMeaning, items } = read.under(key)
      if (!(key instanceof Message) || !isNamed || (type.kind ?? 'record') !== 'record') return false
      if (!hasOtherMeaning || type.fields) return !hasOtherMeaning || type.fields?.get(key) !== undefined
      if (isRecord) return !definitions.answers((examples().record as Value[])[0], key) && !own.places.has(key)
      return NOUNS.has(key.name) && (read.depth === 0 || (items?.keys.size ?? 0) > 0)
    }
    const keys = [...read.keys.keys()].filter(isKey)
    if (read.isWhole || read.isSized || read.items || keys.length === 0 || keys.length < read.keys.size)
      paths.push(path)
    for (const key of keys) follow(`${path}.${key.name}`, read.under(key), type.fields?.get(key) ?? UNKNOWN)
  }

  for (const [{ name, value }, read] of accessPathsOf(tree, definitions, own).roots)
    if (value === undefined || boundNames.get(name) !== value)
      follow(name, read, value === undefined ? sample(name) : typeOfValue(value))
  return paths
}
