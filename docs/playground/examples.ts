// What the playground offers to start from.

export interface Work {
  readonly program: string
  /** The bindings, as JSON. */
  readonly data: string
}

const gab = (text: TemplateStringsArray): string => `${text.raw[0].trim()}\n`

export const EXAMPLES: Readonly<Record<string, Work>> = {
  'A pricing rule': {
    program: gab`
# The order comes from the bindings. Type "order." to see its keys.
subtotal = order.lines.sum(line => line.price * line.count)

rate = order.cond {
  (o => o.coupon == 'HALF') 0.5
  (o => o.customer.member) 0.1
  else: 0
}
shipping = (subtotal >= 50).if(() => 0, () => 4.9)
total = subtotal * (1 - rate) + shipping

'Thank you, $.'.sprintf(order.customer.name).println
{ subtotal: subtotal.round(2), total: total.round(2) }`,
    data: `{ "order": {
  "customer": {"name": "Ann", "member": true},
  "coupon": null,
  "lines": [
    {"item": "tea", "price": 4.5, "count": 2},
    {"item": "pot", "price": 49.9, "count": 1}
  ]
} }`,
  },
  Records: {
    program: gab`
# Records never change: put answers a new one.
ann = { name: 'Ann', age: 30 }
older = ann.put(age: 31)
[ann older].println

# They compare by value, so they can be keys.
board = { [0 0] 'rook', [0 1] 'knight' }
board.([0 1]).println

# A list is a record too.
words.group_by(word => word.len)`,
    data: '{ "words": ["tea", "cup", "milk", "pot", "spoon"] }\n',
  },
  'Dispatch with defcase': {
    program: gab`
# A record's type is its shape: the keys that it has.
area: .defcase {
  \{ radius: }        () => Numbers.Pi * self.radius * self.radius
  \{ width: height: } () => self.width * self.height
  nil:                0
}

figures.map(figure => figure.area.round(1))`,
    data: '{ "figures": [{ "radius": 2 }, { "width": 3, "height": 4 }, null] }\n',
  },
  'Errors as values': {
    program: gab`
# A result is a status and then its values.
halve = n => n.even.if(
  () => (ok:, n / 2),
  () => (err:, '$ is odd'.sprintf(n))
)

# then goes on after ok:, and passes an err: along to else.
describe = text => text.as\integer
  .then(halve)
  .then(half => 'half of $ is $'.sprintf(text, half))
  .else(why => 'sorry: $'.sprintf(why))

inputs.each(text => describe.(text).println)`,
    data: '{ "inputs": ["42", "7", "many"] }\n',
  },
  'Fibers and channels': {
    program: gab`
# Each cook is a fiber. Their dishes arrive on one channel.
counter = Channels.make

dishes.each(dish => Fibers.make(() => do
  Fibers.sleep(dish.ms)
  counter <! dish.name
end))

dishes.map(() => do
  name = counter.>!.unwrap
  '$ is ready'.sprintf(name).println
  name
end)`,
    data: `{
  "dishes": [
    { "name": "soup", "ms": 600 },
    { "name": "toast", "ms": 200 },
    { "name": "tea", "ms": 400 }
  ]
}
`,
  },
}
