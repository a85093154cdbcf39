// Locales: numbers, dates and the order of words as people write them, by the platform's Intl. A script always names the
// locale, so that every machine agrees.

import {
  dateType,
  GabError,
  message,
  optional,
  show,
  takes,
  toJS,
  types,
  type Block,
  type Gab,
  type GabRecord,
  type Value,
} from '../index.js'
import { notAmong, numberIn, optionsIn, refusal } from './common.js'
import { aLocale, aZone, cached, INTL_STEPS } from './intl.js'

/** Each option with the words that it may be. One with none is a number, or a text that Intl checks. */
type OptionTable = Readonly<Record<string, string>>

const NUMBER_OPTIONS: OptionTable = {
  style: 'decimal currency percent unit',
  currency: '',
  currencyDisplay: 'symbol narrowSymbol code name',
  currencySign: 'standard accounting',
  unit: '',
  unitDisplay: 'short narrow long',
  notation: 'standard scientific engineering compact',
  compactDisplay: 'short long',
  signDisplay: 'auto always exceptZero negative never',
  useGrouping: 'true false always auto min2',
  minimumIntegerDigits: '',
  minimumFractionDigits: '',
  maximumFractionDigits: '',
  minimumSignificantDigits: '',
  maximumSignificantDigits: '',
  roundingMode: 'ceil floor expand trunc halfCeil halfFloor halfExpand halfTrunc halfEven',
  roundingPriority: 'auto morePrecision lessPrecision',
  roundingIncrement: '',
  trailingZeroDisplay: 'auto stripIfInteger',
  numberingSystem: '',
}

const [DIGITS, WORDS, STYLES] = ['numeric 2-digit', 'long short narrow', 'full long medium short']
const DATE_OPTIONS: OptionTable = {
  ...{ dateStyle: STYLES, timeStyle: STYLES, timeZone: '', calendar: '', numberingSystem: '' },
  ...{ era: WORDS, year: DIGITS, month: `${DIGITS} ${WORDS}`, day: DIGITS, weekday: WORDS },
  ...{ hour: DIGITS, minute: DIGITS, second: DIGITS, fractionalSecondDigits: '', dayPeriod: WORDS },
  hour12: 'true false',
  hourCycle: 'h11 h12 h23 h24',
  timeZoneName: 'long short shortOffset longOffset shortGeneric longGeneric',
}

const SORT_OPTIONS: OptionTable = {
  numeric: 'true false',
  sensitivity: 'base accent case variant',
  caseFirst: 'upper lower false',
  ignorePunctuation: 'true false',
  collation: '',
}

/** Intl ignores a value that it does not have for these. */
const RESOLVED = ['numberingSystem', 'calendar', 'collation']

const someOptions = optional(types.record, null)
const made = cached<{ resolvedOptions(): object }>()

export function loadLocales(gab: Gab): unknown {
  function intl<Made extends { resolvedOptions(): object }>(
    send: string,
    Maker: new (locale: string, options: object) => Made,
    locale: string,
    options: Record<string, unknown>,
  ): Made {
    gab.charge(INTL_STEPS)
    const make = (): Made => {
      const formatter = new Maker(locale, options)
      const resolved = formatter.resolvedOptions() as Record<string, unknown>
      const ignored = RESOLVED.find((name) => name in options && options[name] !== resolved[name])
      if (ignored) throw new RangeError(`${locale} has no ${ignored} named ${String(options[ignored])}`)
      return formatter
    }
    try {
      return made(JSON.stringify([send, locale, options]), make) as Made
    } catch (thrown) {
      throw new GabError('type-mismatch', `${send}: cannot use these options: ${(thrown as Error).message}`)
    }
  }

  // A definition for numbers would get only the nearest double of a long integer.
  gab.def(
    'format_number',
    types.any,
    takes([aLocale, someOptions], (self, locale, given) => {
      const number = numberIn(self)
      if (number === undefined) throw refusal('format_number: needs a number', self)
      const options = intlOptions(given, NUMBER_OPTIONS, 'format_number')
      for (const style of ['currency', 'unit'])
        if (style in options && options.style !== style)
          throw new GabError('type-mismatch', `format_number: shows a ${style} only with style: '${style}'`)
      if (typeof number === 'bigint') gab.charge(show(self).length)
      return intl('format_number', Intl.NumberFormat, locale, options).format(number)
    }),
  )
  gab.def(
    'format_date',
    dateType,
    takes([aLocale, someOptions], (date, locale, given) => {
      const options = { timeZone: 'UTC', ...intlOptions(given, DATE_OPTIONS, 'format_date') }
      if (aZone.read(options.timeZone) === undefined)
        throw refusal(`format_date: needs ${aZone.description}`, options.timeZone)
      return intl('format_date', Intl.DateTimeFormat, locale, options).format(date)
    }),
  )
  gab.def(
    'sort_text',
    types.record,
    takes([aLocale, optional(types.any, null), someOptions], (list, locale, second, third) => {
      const block = second !== null && types.block.test(second) ? second : undefined
      const given = block || second === null || second === message('nil') ? third : types.record.read(second)
      if (given === undefined) throw refusal('sort_text: needs a block or options after the locale', second as Value)
      const collator = intl('sort_text', Intl.Collator, locale, {
        numeric: true,
        ...intlOptions(given, SORT_OPTIONS, 'sort_text'),
      })
      return sorted(gab, list, block, collator)
    }),
  )
  return message('locales')
}

function intlOptions(record: GabRecord | null, table: OptionTable, send: string): Record<string, unknown> {
  const options: Record<string, unknown> = {}
  for (const [name, value] of optionsIn(record, Object.keys(table), send)) {
    const isBoolean = value === message('true') || value === message('false')
    const plain = isBoolean ? toJS<boolean>(value) : types.message.test(value) ? value.name : value
    const allowed = table[name].split(' ')
    if (typeof plain === 'object' || String(plain).length > 64)
      throw refusal(`${send}: needs a short text or a number for ${name}`, value)
    // The text 'false' would count as true.
    if (table[name] !== '' && (!allowed.includes(String(plain)) || (plain === 'false' && name !== 'caseFirst')))
      throw notAmong(
        `${send}: ${name}`,
        allowed.map((word) => (/^(true|false)$/.test(word) ? `${word}:` : `'${word}'`)),
        show(value),
      )
    options[name] = plain
  }
  return options
}

function sorted(gab: Gab, list: GabRecord, block: Block | undefined, collator: Intl.Collator): Value[] {
  if (!list.isList) throw refusal('sort_text: needs a list', list)
  const items = list.values()
  const texts = (block ? (gab.send(list, 'map', block)[0] as GabRecord).values() : items).map((text) => {
    if (typeof text === 'string') return text
    throw refusal(`sort_text: needs ${block ? 'its block to answer strings' : 'strings'}`, text)
  })
  gab.charge(items.length, 48 * items.length)
  const order = items.map((_, index) => index)
  order.sort((a, b) => {
    gab.charge(4 + (texts[a].length + texts[b].length) / 16)
    return collator.compare(texts[a], texts[b])
  })
  return order.map((index) => items[index])
}
