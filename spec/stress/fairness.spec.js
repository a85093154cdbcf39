// One long builtin call lets the event loop turn. How long a turn waits is in the benchmark.

import { inOwnProcess } from '../support/helpers.js'

const SET_UP = `numbers = (1 -> 1000000).map(n => n * 7919 % 1000003)
  make = () => (1 -> 200000).map(n => { id: n, tags: ['a' n], owner: { name: n.to\\s } })
  (rows twin) = (make.(), make.()); json = rows.to\\json; table = Records.make(numbers.slice(600000)*)
  marks = (1 -> 17).reduce('e\\u[301]', s => s + s)`

const LONG = [
  'numbers.sort',
  'rows.to\\json',
  'json.as\\json',
  'rows.to\\s',
  'rows == twin',
  'take.(rows)',
  'numbers.keys.push(1)',
  'numbers.slice(200000).take(0)',
  'table.put(a: 1)',
  '{ a: 1 } + table',
  "json.replace('a', 'b')",
  'marks.len',
  "json.split_all(',')",
  'rows.to\\json(2)',
  'rows.same_as(twin)',
  "numbers.join_with(',')",
  'numbers.tally',
]

test('the event loop turns in the middle of each long call', async () => {
  const stalled = await inOwnProcess(
    `let turns = 0
    const timer = setInterval(() => turns++, 1)
    const session = new Gab({ globals: { turns: () => turns, take: () => 0 } }).session()
    session.run(${JSON.stringify(SET_UP)})
    const stalled = []
    for (const source of ${JSON.stringify(LONG)})
      if (await session.evalAsync('Fibers.sleep 1; before = turns.(); ' + source + '; turns.() == before')) stalled.push(source)
    const before = turns
    await session.evalAsync('rows')
    clearInterval(timer)
    return turns === before ? [...stalled, 'the result'] : stalled`,
    2048,
  )
  expect(stalled).toEqual([])
})

test('such a pause changes neither the order of fibers nor the steps', async () => {
  const orders = await inOwnProcess(`
    const source = '[1 2].each(id => Fibers.make () => (1 -> 4).each(() => do (1 -> 60000).map(n => 0 - n * id % 977).sort.to\\\\json; note.(id) end))'
    const orders = []
    for (const method of ['eval', 'evalAsync']) {
      const ids = []
      await new Gab()[method](source, { bindings: { note: (id) => void ids.push(id) } })
      orders.push(ids.join(''))
    }
    return orders`)
  expect(orders[1]).toBe(orders[0])
})
