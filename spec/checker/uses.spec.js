import { Gab } from 'gab-lang'

const usesOf = (source) =>
  new Gab()
    .check(source, { params: ['order'] })
    .uses.map(({ path, location, end }) => `${path} ${source.slice(location.column - 1, end.column - 1)}`)

test.each([
  ['order.total + order.total', ['order order', 'order.total total', 'order order', 'order.total total']],
  ['c = order.customer; c.tier', ['order order', 'order.customer customer', 'order.customer.tier tier']],
  ["order.get('a' b:)", ['order order', 'order.a a', 'order.a.b b']],
  ['order.items.map(item => item.price)', ['order order', 'order.items items', 'order.items[].price price']],
  ['[{ total: 1 }].map(order => order.total)', []],
  ["'order.total' # order.total", []],
])('the uses in %s', (source, expected) => expect(usesOf(source)).toEqual(expected))
