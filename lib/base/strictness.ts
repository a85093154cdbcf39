// The levels of strictness. Each is named for the release that brought it, and has all that the earlier ones have. What
// a level accepts stays accepted, so a new check always goes in a new level.

import { misuse } from './errors.js'

/** A level for {@link GabOptions.strict}, named for the release that brought it. */
export type StrictLevel = '0.2' | '0.3'

/** @internal */
export const LEVELS: readonly StrictLevel[] = ['0.2', '0.3']
/** @internal */
export const NEWEST_LEVEL = LEVELS[LEVELS.length - 1]

/** @internal What `level` has, of things that are listed under the level that brought them. The oldest come first. */
export function upTo<Item>(level: StrictLevel | undefined, byLevel: Partial<Record<StrictLevel, Item>>): Item[] {
  return LEVELS.slice(0, LEVELS.indexOf(level as StrictLevel) + 1).flatMap((each) =>
    each in byLevel ? [byLevel[each] as Item] : [],
  )
}

/** @internal Reads the `strict` option. */
export function levelOf(strict: unknown = false): StrictLevel | undefined {
  if (typeof strict === 'boolean') return strict ? LEVELS[0] : undefined
  if (LEVELS.includes(strict as StrictLevel)) return strict as StrictLevel
  throw misuse(`strict must be true or false, or a level: ${LEVELS.map((level) => `'${level}'`).join(' or ')}`)
}
