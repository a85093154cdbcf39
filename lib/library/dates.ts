// Dates: the calendar, in UTC or in a zone, by Luxon.

import { DateTime, FixedOffsetZone, Settings, type DateTimeUnit, type Zone } from 'luxon'
import {
  dateType,
  err,
  GabError,
  message,
  ok,
  optional,
  show,
  takes,
  types,
  type Gab,
  type GabRecord,
  type Parameter,
} from '../index.js'
import { nameOf, notAmong, optionsIn, payFor, refusal } from './common.js'
import { aLocale, aZone, INTL_STEPS, isFixedOffset } from './intl.js'

const UNITS = ['year', 'quarter', 'month', 'week', 'day', 'hour', 'minute', 'second', 'millisecond'] as const
const PLURALS = UNITS.map((unit) => `${unit}s`)

/** Luxon copies any other letters into the text, or reads them as nobody expects: its `DD` is `Mar 5, 2026`. */
const TOKENS =
  'yyyy yy y MMMM MMM MM M LLLL LLL dd d EEEE EEE E HH H hh h a mm m ss s SSS ZZZZZ ZZZZ ZZZ ZZ Z z q kkkk WW W ooo o G'.split(
    ' ',
  )
const LONGEST_PATTERN = 200
const STEPS = { inUtc: 100, perToken: 50 }
/** Luxon keeps formatters for each locale, zone and token for ever. They are dropped once it may have this many sets. */
const MOST_SETTINGS = 200

const aUnit: Parameter<DateTimeUnit> = {
  description: `a unit: ${UNITS.map((unit) => `${unit}:`).join(' ')}`,
  read: (value) => UNITS.find((unit) => value !== undefined && [unit, `${unit}s`].includes(nameOf(value))),
}
const inZone = optional(aZone, 'UTC')
const inLocale = optional(aLocale, 'en-US')

const settingsSeen = new Set<string>()

export function loadDates(gab: Gab): unknown {
  // This copy of Luxon is bundled, so these settings are not the host's. With them, it reads nothing of the machine.
  Object.assign(Settings, { now: () => 0, defaultZone: 'utc', defaultLocale: 'en-US' })

  function local(date: Date, zone: string): DateTime {
    gab.charge(zone === 'UTC' ? STEPS.inUtc : INTL_STEPS)
    return DateTime.fromJSDate(date, { zone: zoneFor(zone) })
  }

  function payForPattern(pattern: string, send: string, zone: string, locale: string): string[] {
    if (settingsSeen.add(`${zone} ${locale}`).size > MOST_SETTINGS) {
      settingsSeen.clear()
      Settings.resetCaches()
    }
    const tokens = tokensIn(pattern, send)
    gab.charge(INTL_STEPS + STEPS.perToken * tokens.length)
    return tokens
  }

  gab.defmodule(dateType, {
    add: takes([types.record, inZone], (date, span, zone) => dateOf(local(date, zone).plus(spanIn(span)), 'add')),
    since: takes([dateType, aUnit, inZone], (date, start, unit, zone) =>
      wholeUnitsBetween(local(start, zone), local(date, zone), unit),
    ),
    start_of: takes([aUnit, inZone], (date, unit, zone) => dateOf(local(date, zone).startOf(unit), 'start_of')),
    end_of: takes([aUnit, inZone], (date, unit, zone) => dateOf(local(date, zone).endOf(unit), 'end_of')),
    format: takes([types.string, inZone, inLocale], (date, pattern, zone, locale) => {
      payForPattern(pattern, 'format', zone, locale)
      return valid(local(date, zone), 'format').toFormat(pattern, { locale, outputCalendar: 'gregory' })
    }),
  })
  gab.def(
    'parse_date',
    types.string,
    takes([types.string, inZone, inLocale], (text, pattern, zone, locale) => {
      const tokens = payForPattern(pattern, 'parse_date', zone, locale)
      if (!tokens.some((token) => /^[yk]/.test(token)))
        throw refusal('parse_date: reads no clock, so it needs a pattern with a year', pattern)
      if (tokens.some((token) => token.startsWith('h')) && !tokens.includes('a'))
        throw refusal('parse_date: needs an a for AM or PM after h, or else H for 24 hours', pattern)
      payFor(gab, text.length)
      const parsed = text.length <= 4 * LONGEST_PATTERN ? parse(text, pattern, zoneFor(zone), locale) : undefined
      if (!parsed?.isValid || !hasPossibleParts(text, pattern, locale))
        return err(`${show(text.slice(0, 80))} is no date of the form ${show(pattern)}`)
      // A local time that came twice is the first, as for as\date.
      const hasOffset = tokens.some((token) => token.startsWith('Z'))
      return ok(dateOf(hasOffset ? parsed : earliest(parsed.getPossibleOffsets()), 'parse_date'))
    }),
  )
  return message('dates')
}

function zoneFor(zone: string): Zone | string {
  if (!isFixedOffset(zone)) return zone
  return FixedOffsetZone.parseSpecifier(`UTC${zone.slice(0, 3)}:${zone.slice(3).replace(':', '') || '00'}`)
}

function parse(text: string, pattern: string, zone: Zone | string, locale: string): DateTime {
  try {
    return DateTime.fromFormat(text, pattern, { zone, locale, outputCalendar: 'gregory' })
  } catch (thrown) {
    throw refusal(`parse_date: cannot use this pattern (${(thrown as Error).message})`, pattern)
  }
}

/** Luxon takes any digits for an offset or for an hour of twelve, and any zone that Intl knows: see intl.ts. */
function hasPossibleParts(text: string, pattern: string, locale: string): boolean {
  if (!/[hzZ]/.test(pattern)) return true
  const {
    a = 1,
    h = 1,
    Z = 0,
    z = 'UTC',
  } = DateTime.fromFormatExplain(text, pattern, { locale, outputCalendar: 'gregory' }).matches ?? {}
  return (a === 1 || Number(h) <= 12) && Math.abs(Number(Z)) < 24 * 60 && aZone.read(String(z)) !== undefined
}

function earliest(times: readonly DateTime[]): DateTime {
  return times.reduce((first, time) => (time < first ? time : first))
}

function tokensIn(pattern: string, send: string): string[] {
  if (pattern.length > LONGEST_PATTERN)
    throw refusal(`${send}: takes a pattern of up to ${LONGEST_PATTERN} characters`, pattern)
  const tokens = pattern.replace(/'[^']*'/g, ' ').match(/([a-z])\1*|'/gi) ?? []
  const unknown = tokens.find((token) => !TOKENS.includes(token))
  const has = (letters: RegExp): boolean => tokens.some((token) => letters.test(token))
  if (unknown === undefined && has(/m/) && has(/[dy]/) && !has(/[HhML]/))
    throw refusal(`${send}: needs MM for the month, as mm is the minute`, pattern)
  if (unknown === undefined) return [...tokens]
  throw notAmong(`${send}: text goes in single quotes, and any other run of letters in the pattern`, TOKENS, unknown)
}

function spanIn(record: GabRecord): Record<string, number> {
  const span: Record<string, number> = {}
  for (const [name, count] of optionsIn(record, [...PLURALS, ...UNITS], 'add')) {
    const unit = name.endsWith('s') ? name : `${name}s`
    // Luxon would take half a month for 15 days.
    const isOfFixedLength = PLURALS.indexOf(unit) >= PLURALS.indexOf('hours')
    if (typeof count !== 'number' || !(isOfFixedLength ? Number.isFinite(count) : Number.isInteger(count)))
      throw refusal(`add: needs a ${isOfFixedLength ? 'finite' : 'whole'} number of ${unit}`, count)
    span[unit] = (span[unit] ?? 0) + count
  }
  // A key that holds nil: is no option, but here it is an amount that is missing.
  for (const [key, count] of record)
    if (count === message('nil')) throw refusal(`add: needs a number of ${nameOf(key)}`, count)
  return span
}

/** How many of the unit can be added to the earlier without passing the later. It is below 0 if `end` is the earlier. */
function wholeUnitsBetween(start: DateTime, end: DateTime, unit: DateTimeUnit): number {
  return Math.trunc(valid(end, 'since').diff(valid(start, 'since'), [unit, 'millisecond']).get(unit)) + 0
}

function valid(time: DateTime, send: string): DateTime {
  if (time.isValid && !Number.isNaN(time.toJSDate().getTime())) return time
  throw new GabError('type-mismatch', `${send}: gives a time that no date has`)
}

function dateOf(time: DateTime, send: string): unknown {
  return dateType.wrap(valid(time, send).toJSDate())
}
