// What the host's dates answer. Nothing here reads the clock, or the machine's time zone.

import { mismatch } from '../../base/errors.js'
import { allocate, SIZE } from '../../base/meter.js'
import { DateBox, dateType } from '../../values/foreign.js'
import { aNumber, nearestTo } from '../../values/long-integer.js'
import { bool } from '../../values/message.js'
import { check, optional, parameter, takes } from '../../values/parameters.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import { answerErr, answerOk, define, PURE, PURE_FALLBACK, variadic, type BuiltinBody } from '../define.js'
import { aZone, DAY, offsetIn, offsetOf, timeOfLocal } from './time-zones.js'

const MAX_TIME = 8.64e15
/** The Gregorian calendar repeats itself, weekdays too, after this long. */
const CYCLE = { years: 400, ms: 146_097 * DAY }

/** ISO 8601, with the separators between the numbers or with none. RFC 3339 allows a space for the T. */
const [EXTENDED, BASIC] = [
  ['-', ':'],
  ['', ''],
].map(([dash, colon]) => {
  const date = String.raw`(\d{4}|[-+]\d{6})${dash}(\d\d)${dash}(\d\d)`
  const time = String.raw`(\d\d)${colon}(\d\d)(?:${colon}(\d\d)(?:[.,](\d{1,9}))?)?`
  const offset = String.raw`(Z|[-+]\d\d(?::?\d\d)?)`
  return new RegExp(`^${date}(?:[T ]${time}(?: ?${offset})?)?$`, 'i')
})

const aDate = parameter<DateBox>('a date', (value) => value instanceof DateBox)
const aDateOrSpan = parameter<DateBox | number>(
  'a date or a number of milliseconds',
  (value) => value instanceof DateBox || typeof value === 'number',
)

const compared = (holds: (difference: number) => boolean): BuiltinBody<DateBox> =>
  takes([aDate], (self, other) => bool(holds(self.time - other.time)))

/** `read` gets a Date whose UTC fields are those of the zone, but for the `years` that it has been moved by. */
const part = (read: (local: Date, years: number) => number): BuiltinBody<DateBox> =>
  takes([optional(aZone, null)], (self, zone) => read(localTime(self, zone), Math.sign(self.time) * CYCLE.years))

/** It is moved one cycle towards 1970, as the first and the last date have local times that no Date can hold. */
function localTime({ time }: DateBox, zone: string | null): Date {
  return new Date(time - Math.sign(time) * CYCLE.ms + (zone === null ? 0 : offsetIn(zone, time)))
}

export const dateBuiltins = [
  ...define(aDate, PURE_FALLBACK, {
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
    /** The year: in UTC, or in a zone such as `'Europe/Oslo'` or `'-03:30'`. @ours */
    'year(zone?) => number': part((local, years) => local.getUTCFullYear() + years),
    /** The month, from 1 to 12. @ours */
    'month(zone?) => number': part((local) => local.getUTCMonth() + 1),
    /** The day of the month, from 1. @ours */
    'day(zone?) => number': part((local) => local.getUTCDate()),
    /** From 1 for Monday to 7 for Sunday. @ours */
    'weekday(zone?) => number': part((local) => local.getUTCDay() || 7),
    /** From 0 to 23. @ours */
    'hour(zone?) => number': part((local) => local.getUTCHours()),
    /** From 0 to 59. @ours */
    'minute(zone?) => number': part((local) => local.getUTCMinutes()),
    /** From 0 to 999. @ours */
    'millisecond(zone?) => number': part((local) => local.getUTCMilliseconds()),
    /** The milliseconds since 1970 began in UTC. @ours */
    'to\\ms => number': (self) => self.time,
    /** The date itself, so that `as\date` takes whatever the host has passed. @ours */
    'as\\date(zone?) => ok: date': takes([optional(aZone, null)], (self) => answerOk(self)),
  }),
  // This is no fallback, since it has to come before the `second` that every value answers.
  ...define(
    aDate,
    { ...PURE, types: [dateType.name] },
    {
      /** From 0 to 59. With two or more arguments it answers the second of them, as for any value. @ours */
      'second(zone? values*) => value': variadic((self, args) =>
        args.length > 1 ? args[1] : localTime(self, check(optional(aZone, null), args[0], 1)).getUTCSeconds(),
      ),
    },
  ),
  ...define(aNumber, PURE_FALLBACK, {
    /** The date that many milliseconds after 1970 began in UTC. @ours */
    'as\\date(zone?) => ok: date | err: string': takes([optional(aZone, null)], (self) =>
      Math.abs(nearestTo(self)) <= MAX_TIME
        ? answerOk(dateAt(self as number))
        : answerErr(`${brief(self)} is not the time of any date`),
    ),
  }),
  ...define(types.string, PURE_FALLBACK, {
    /** Reads this string as ISO 8601: `'2026-01-31'`, `'2026-01-31T12:00:00+01:00'`, `'2026-01-31 12:00'` or `'20260131T120000Z'`. With no offset it is in `zone`, or UTC. A local time that came twice is the first, and one that was skipped is moved on. @ours */
    'as\\date(zone?) => ok: date | err: string': takes([optional(aZone, null)], (self, zone) => {
      const time = self.length < 64 ? timeOf(self, zone) : NaN
      return Number.isNaN(time)
        ? answerErr(`${brief(self)} is not an ISO date, such as '2026-01-31' or '2026-01-31T12:00:00Z'`)
        : answerOk(dateAt(time))
    }),
  }),
]

function dateAt(time: number): DateBox {
  if (!(Math.abs(time) <= MAX_TIME)) throw mismatch('gives a time that no date has')
  allocate(SIZE.record)
  return new DateBox(new Date(time))
}

/** `Date.parse` would take 30 February, other formats, and the machine's zone. */
function timeOf(text: string, localZone: string | null): number {
  const [, year, month, day, hour = '0', minute = '0', second = '0', fraction = '', zone = ''] =
    EXTENDED.exec(text) ?? BASIC.exec(text) ?? []
  const date = new Date(0)
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day))
  const offset = offsetOf(zone)
  const isReal =
    date.getUTCMonth() === Number(month) - 1 &&
    Number(hour) < 24 &&
    Number(minute) < 60 &&
    Number(second) <= 60 &&
    Math.abs(offset) < DAY
  // A leap second ends a day in UTC. A Date has none, so it counts as the second before it.
  const local = date.setUTCHours(
    Number(hour),
    Number(minute),
    Math.min(Number(second), 59),
    Number(fraction.padEnd(3, '0').slice(0, 3)),
  )
  const isLocal = zone === '' && localZone !== null && Math.abs(local) < MAX_TIME - 2 * DAY
  const time = isLocal ? timeOfLocal(localZone, local) : local - offset
  const isSecondReal =
    second !== '60' || new Date(time + 1000).getUTCHours() + new Date(time + 1000).getUTCMinutes() === 0
  return isReal && isSecondReal && Math.abs(time) <= MAX_TIME ? time : NaN
}
