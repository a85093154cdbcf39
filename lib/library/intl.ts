// Zones and locales, as Dates and Locales take them. Intl falls back on the machine's own for one that it does not know,
// so each is checked first.

import type { Parameter } from '../index.js'

const FIXED_OFFSET = /^[-+]([01]\d|2[0-3])(:?[0-5]\d)?$/
/** Intl takes other names of three letters too, and reads them as few would expect: to it BST is Bangladesh. */
const SHORT_ZONE = /^(cet|eet|est|gmt|hst|met|mst|prc|roc|rok|uct|utc|wet)$/i

/** What it costs to use one of Intl's objects, which may have to be made first. */
export const INTL_STEPS = 400

/** Remembers what `make` answers for the last few hundred keys. Its callers charge the same either way. */
export function cached<Made>(): (key: string, make: () => Made) => Made {
  const known = new Map<string, Made>()
  return (key, make) => {
    if (known.size >= 256 && !known.has(key)) known.clear()
    if (!known.has(key)) known.set(key, make())
    return known.get(key) as Made
  }
}

function checkedName(description: string, canonical: (name: string) => string | undefined): Parameter<string> {
  const names = cached<string | undefined>()
  const orNone = (name: string): string | undefined => {
    try {
      return canonical(name)
    } catch {
      return undefined
    }
  }
  return {
    description,
    read: (name) => (typeof name === 'string' && name.length <= 64 ? names(name, () => orNone(name)) : undefined),
  }
}

export const isFixedOffset = (zone: string): boolean => FIXED_OFFSET.test(zone)

export const aZone = checkedName(
  "the IANA name of a time zone, such as 'Europe/Oslo', or an offset, such as '-03:30'",
  (zone) => {
    if (isFixedOffset(zone)) return zone
    if (zone.length === 3 && !SHORT_ZONE.test(zone)) return undefined
    return new Intl.DateTimeFormat('en', { timeZone: zone }).resolvedOptions().timeZone
  },
)

export const aLocale = checkedName("a locale that this platform has, such as 'de' or 'en-US'", (locale) =>
  Intl.NumberFormat.supportedLocalesOf(locale).at(0),
)
