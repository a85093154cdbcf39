// What the host's dates answer. Nothing here reads the clock, or the machine's time zone.

import { mismatch } from '../../base/errors.js'
import { allocate, SIZE } from '../../base/meter.js'
import { DateBox } from '../../values/foreign.js'
import { bool } from '../../values/message.js'
import { optional, parameter, takes } from '../../values/parameters.js'
import { brief } from '../../values/show.js'
import { types } from '../../values/types.js'
import { answerErr, answerOk, define, PURE_FALLBACK, type BuiltinBody } from '../define.js'
import { aZone, offsetIn, offsetOf } from './time-zones.js'

const MAX_TIME = 8.64e15
/** The Gregorian calendar repeats itself, weekdays too, after this long. */
const CYCLE = { years: 400, ms: 146_097 * 86_400_000 }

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
  takes([optional(aZone, null)], ({ time }, zone) => {
    // The first and the last date have local times that no Date can hold.
    const cycles = Math.sign(time)
    return read(new Date(time - cycles * CYCLE.ms + (zone === null ? 0 : offsetIn(zone, time))), cycles * CYCLE.years)
  })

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
  }),
  ...define(types.string, PURE_FALLBACK, {
    /** Reads this string as ISO 8601: `'2026-01-31'`, `'2026-01-31T12:00:00+01:00'`, `'2026-01-31 12:00'` or `'20260131T120000Z'`. With no offset it is UTC. @ours */
    'as\\date => ok: date | err: string': (self) => {
      const time = self.length < 64 ? timeOf(self) : NaN
      return Number.isNaN(time)
        ? answerErr(`${brief(self)} is not an ISO date, such as '2026-01-31' or '2026-01-31T12:00:00Z'`)
        : answerOk(dateAt(time))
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
    Math.abs(offset) < 86_400_000
  // A leap second ends a day in UTC. A Date has none, so it counts as the second before it.
  const time =
    date.setUTCHours(
      Number(hour),
      Number(minute),
      Math.min(Number(second), 59),
      Number(fraction.padEnd(3, '0').slice(0, 3)),
    ) - offset
  const isSecondReal =
    second !== '60' || new Date(time + 1000).getUTCHours() + new Date(time + 1000).getUTCMinutes() === 0
  return isReal && isSecondReal && Math.abs(time) <= MAX_TIME ? time : NaN
}
