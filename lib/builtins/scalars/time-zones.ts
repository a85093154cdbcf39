// Time zones, from the platform's Intl. Nothing here reads the machine's own zone.

import { spend } from '../../base/meter.js'
import { parameter } from '../../values/parameters.js'

const OFFSET = /([-+])(\d\d):?(\d\d)?:?(\d\d)?$/
const FIXED_OFFSET = /^[-+]([01]\d|2[0-3])(:?[0-5]\d)?$/
const ZONE_STEPS = 50
export const DAY = 86_400_000

/** Intl takes other names of three letters too, and reads them as few would expect: to it BST is Bangladesh. */
const SHORT_IANA_NAMES = new Set('cet eet est gmt hst met mst prc roc rok uct utc wet'.split(' '))

export const aZone = parameter<string>(
  "the IANA name of a time zone, such as 'Europe/Oslo', or an offset, such as '-03:30'",
  (value) => typeof value === 'string' && (FIXED_OFFSET.test(value) || formatFor(value) !== undefined),
)

/** In milliseconds, for text that ends in an offset such as `+05:30`. Any other text gives 0. */
export function offsetOf(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? []
  return Number(minutes) > 59
    ? NaN
    : (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

/** How far the clocks of `zone` are ahead of UTC at `time`, in milliseconds. */
export function offsetIn(zone: string, time: number): number {
  if (FIXED_OFFSET.test(zone)) return offsetOf(zone)
  spend(ZONE_STEPS)
  return offsetOf((formatFor(zone) as Intl.DateTimeFormat).format(time).replace('\u2212', '-'))
}

/** The time at which the clocks of `zone` show `local`. Where they are put back or forward, the offset before that wins. */
export function timeOfLocal(zone: string, local: number): number {
  const [before, after] = [offsetIn(zone, local - DAY), offsetIn(zone, local + DAY)]
  const holds = (offset: number): boolean => offsetIn(zone, local - offset) === offset
  return local - (before === after || holds(before) || !holds(after) ? before : after)
}

/** There are only some hundred zones, so all that are used are kept. */
const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(zone: string): Intl.DateTimeFormat | undefined {
  const timeZone = zone.slice(0, 65).toLowerCase()
  if (timeZone.length > 64 || (timeZone.length === 3 && !SHORT_IANA_NAMES.has(timeZone))) return undefined
  try {
    if (!formats.has(timeZone))
      formats.set(timeZone, new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }))
  } catch {
    return undefined
  }
  return formats.get(timeZone)
}
