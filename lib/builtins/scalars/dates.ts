// What the host's dates answer. Nothing here reads the clock, or the machine's time zone.

import { mismatch } from '../../base/errors.js'
import { allocate, SIZE, spend } from '../../base/meter.js'
import { DateBox } from '../../values/foreign.js'
import { bool } from '../../values/message.js'
import { optional, parameter, takes } from '../../values/parameters.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import { defineLast, defineLastFor, err, ok, type Builtin } from '../define.js'

const MAX_TIME = 8.64e15
const ISO =
  /^(\d{4}|[-+]\d{6})-(\d\d)-(\d\d)(?:T(\d\d):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(Z|[-+]\d\d(?::?\d\d)?)?)?$/i
const OFFSET = /([-+])(\d\d):?(\d\d)?:?(\d\d)?$/
const ZONE_STEPS = 50

const aDate = parameter<DateBox>('a date', (value) => value instanceof DateBox)
const aDateOrSpan = parameter<DateBox | number>(
  'a date or a number of milliseconds',
  (value) => value instanceof DateBox || typeof value === 'number',
)
const aZone = parameter<string>(
  "the name of a time zone, such as 'Europe/Oslo'",
  (value) => typeof value === 'string' && formatFor(value) !== undefined,
)

const compared = (holds: (difference: number) => boolean): Builtin<DateBox> =>
  takes([aDate], (self, other) => bool(holds(self.time - other.time)))

/** `read` gets a Date whose UTC fields are those of the zone. */
const part = (read: (local: Date) => number): Builtin<DateBox> =>
  takes([optional(aZone, null)], (self, zone) =>
    read(new Date(self.time + (zone === null ? 0 : offsetIn(zone, self.time)))),
  )

export const dateBuiltins = [
  ...defineLastFor(aDate, {
    /** Whether it is earlier. `==` goes by time too. @ours */
    '<(other) => boolean': compared((difference) => difference < 0),
    /** Whether it is no later. @ours */
    '<=(other) => boolean': compared((difference) => difference <= 0),
    /** Whether it is later. @ours */
    '>(other) => boolean': compared((difference) => difference > 0),
    /** Whether it is no earlier. @ours */
    '>=(other) => boolean': compared((difference) => difference >= 0),
    /** That many milliseconds later. @ours */
    '+(ms) => date': takes([types.number], (self, ms) => dateAt(self.time + ms)),
    /** The milliseconds since another date, or the date that many milliseconds earlier. @ours */
    '-(other) => number | date': takes([aDateOrSpan], (self, other) =>
      typeof other === 'number' ? dateAt(self.time - other) : self.time - other.time,
    ),
    /** The year: in UTC, or in a zone such as `'Europe/Oslo'`. @ours */
    'year(zone?) => number': part((local) => local.getUTCFullYear()),
    /** The month, from 1 to 12. @ours */
    'month(zone?) => number': part((local) => local.getUTCMonth() + 1),
    /** The day of the month, from 1. @ours */
    'day(zone?) => number': part((local) => local.getUTCDate()),
    /** From 1 for Monday to 7 for Sunday. @ours */
    'weekday(zone?) => number': part((local) => local.getUTCDay() || 7),
    /** From 0 to 23. @ours */
    'hour(zone?) => number': part((local) => local.getUTCHours()),
  }),
  ...defineLast(types.string, {
    /** Reads this string as ISO 8601: `'2026-01-31'` or `'2026-01-31T12:00:00+01:00'`. With no offset it is UTC. @ours */
    'as\\date => ok: date | err: string': (self) => {
      const time = self.length < 64 ? timeOf(self) : NaN
      return Number.isNaN(time)
        ? err(`${brief(self)} is not an ISO date, such as '2026-01-31' or '2026-01-31T12:00:00Z'`)
        : ok(dateAt(time))
    },
  }),
]

function dateAt(time: number): DateBox {
  if (!(Math.abs(time) <= MAX_TIME)) throw mismatch('gives a time that no date has')
  allocate(SIZE.record)
  return new DateBox(new Date(time))
}

/** `Date.parse` would take 30 February, other formats, and the machine's zone. */
function timeOf(text: string): number {
  const [, year, month, day, hour = '0', minute = '0', second = '0', fraction = '', zone = ''] = ISO.exec(text) ?? []
  const date = new Date(0)
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  const offset = offsetOf(zone)
  const isReal =
    date.getUTCMonth() === Number(month) - 1 &&
    Number(hour) < 24 &&
    Number(minute) < 60 &&
    Number(second) < 60 &&
    Math.abs(offset) < 86_400_000
  const time =
    date.setUTCHours(Number(hour), Number(minute), Number(second), Number(fraction.padEnd(3, '0').slice(0, 3))) - offset
  return isReal && Math.abs(time) <= MAX_TIME ? time : NaN
}

/** In milliseconds, for text that ends in an offset such as `+05:30`. */
function offsetOf(text: string): number {
  const [, sign, hours = 0, minutes = 0, seconds = 0] = OFFSET.exec(text) ?? []
  return Number(minutes) > 59
    ? NaN
    : (sign === '-' ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds))
}

function offsetIn(zone: string, time: number): number {
  spend(ZONE_STEPS)
  return offsetOf((formatFor(zone) as Intl.DateTimeFormat).format(time).replace('\u2212', '-'))
}

/** There are only some hundred zones, and the offsets in whole minutes. */
const formats = new Map<string, Intl.DateTimeFormat>()

function formatFor(zone: string): Intl.DateTimeFormat | undefined {
  if (zone.length > 64) return undefined
  const timeZone = zone.toLowerCase()
  try {
    if (!formats.has(timeZone))
      formats.set(timeZone, new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }))
  } catch {
    return undefined
  }
  return formats.get(timeZone)
}
