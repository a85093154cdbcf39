// Work on the host's data, beside what a host would use otherwise.

import { parse as parseCel } from '@marcbachmann/cel-js'
import { Gab } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { exactNumbers, library } from 'gab-lang/library'
import jexl from 'jexl'
import Papa from 'papaparse'

const RULE = "(order.total > 100) & (order.customer.tier == 'gold')"
const RULE_RUNS = 200_000
const ROWS = 100_000

const lines = Array.from({ length: 1000 }, (_, index) => ({ sku: `s${index}`, price: index, count: 2 }))
const orders = Array.from({ length: 200 }, (_, total) => ({ total, customer: { name: 'Ann', tier: 'gold' }, lines }))

const accepting = (rule) => () => {
  let count = 0
  for (let index = 0; index < RULE_RUNS; index++) if (rule({ order: orders[index % 200] })) count++
  return count
}

function compiled(options) {
  const script = new Gab(options).compile(RULE, { params: ['order'] })
  return accepting((bindings) => script.eval(bindings))
}

export function rowsOf(count) {
  return Array.from({ length: count }, (_, id) => ({
    id,
    name: `customer ${id}`,
    active: id % 3 === 0,
    address: { city: ['Oslo', 'Bergen', 'Tromsø'][id % 3], zip: String(1000 + (id % 9000)) },
    tags: ['new', `t${id % 10}`],
    lines: [
      { sku: `a${id % 100}`, price: (id % 1000) / 4 },
      { sku: 'b', price: 2 },
    ],
  }))
}

/** `source` on `make()`, which has been converted beforehand. Its answer stays in Gab. */
function inside(source, make) {
  const gab = new Gab({ globals: { data: make() }, extensions: [library()] })
  return () => gab.eval(source)
}

const outside = (make, work) => () => {
  const data = make()
  return () => work(data)
}

const rows = () => rowsOf(ROWS)
const text = () => JSON.stringify(rows())

const csv = () =>
  Papa.unparse(
    rows().map(({ id, name, address, lines }) => ({
      id,
      name,
      address: `${address.zip}, ${address.city}`,
      price: lines[0].price,
    })),
  )

const WHOLE_SUMS = '(1 -> 5000000).reduce(0, (sum n) => sum + (n * 3) - (n % 7))'

export const dataWorkloads = [
  {
    name: 'two fields of an order with 1,000 lines, 200,000 times',
    expected: (RULE_RUNS / 200) * 99,
    must: ['jexl', 2],
    gabWith: compiled,
    direct: {
      jexl() {
        const rule = jexl.compile("order.total > 100 && order.customer.tier == 'gold'")
        return accepting((context) => rule.evalSync(context))
      },
      'cel-js': () => accepting(parseCel("order.total > 100.0 && order.customer.tier == 'gold'")),
    },
  },
  {
    name: 'the same by `eval` of its source',
    expected: (RULE_RUNS / 200) * 99,
    must: ['compiled', 1 / 3],
    gabWith(options) {
      const gab = new Gab(options)
      return accepting((bindings) => gab.eval(RULE, { bindings }))
    },
    direct: { compiled: () => compiled() },
  },
  {
    name: '100,000 nested rows in and out again',
    expected: ROWS,
    must: ['structuredClone', 1 / 1.5],
    direct: {
      gab: outside(rows, (data) => new Gab().eval('data', { bindings: { data } }).length),
      structuredClone: outside(rows, (data) => structuredClone(data).length),
    },
  },
  {
    name: '`as\\json` of them',
    expected: ROWS,
    must: ['JSON.parse', 1 / 4],
    direct: {
      gab: () => inside('data.as\\json.unwrap.len', text),
      'JSON.parse': outside(text, (data) => JSON.parse(data).length),
    },
  },
  {
    // Both give their text in pieces, so reading its end makes it whole.
    name: '`to\\json` of them',
    expected: true,
    must: ['JSON.stringify', 1 / 5],
    direct: {
      gab: () => inside("data.to\\json.has\\suffix('}]')", rows),
      'JSON.stringify': outside(rows, (data) => JSON.stringify(data).endsWith('}]')),
    },
  },
  {
    name: '`as\\csv` of 100,000 rows',
    expected: ROWS,
    must: ['Papa Parse', 1 / 2],
    direct: {
      gab: () => inside("'Csv'.use; data.as\\csv.unwrap.len", csv),
      'Papa Parse': outside(csv, (data) => Papa.parse(data, { header: true }).data.length),
    },
  },
  {
    name: 'whole numbers with `exactNumbers()`, 5 million turns',
    expected: Array.from({ length: 5e6 }).reduce((sum, _, index) => sum + (index + 1) * 3 - ((index + 1) % 7), 0),
    must: ['without it', 1 / 2],
    jitMust: ['`jit()` without it', 1 / 2],
    gabWith: (options) => () =>
      new Gab({ ...options, extensions: [...(options?.extensions ?? []), exactNumbers()] }).eval(WHOLE_SUMS),
    direct: {
      'without it': () => () => new Gab().eval(WHOLE_SUMS),
      '`jit()` without it': () => () => new Gab({ extensions: [jit()] }).eval(WHOLE_SUMS),
    },
  },
]
