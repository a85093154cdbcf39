// Pricing rules over host data. A rule is checked and compiled when it is saved, and run for each order.

import { Gab } from 'gab-lang'
import { exactNumbers } from 'gab-lang/library'

const gab = new Gab({ strict: '0.3', extensions: [exactNumbers()], globals: { memberDiscount: 0.1 } })

const rules = `
  subtotal = order.lines.sum(line => line.price * line.count)

  rate = order.cond {
    (o => o.coupon == 'HALF') 0.5
    (o => o.customer.member)  memberDiscount
    else:                     0
  }
  shipping = (subtotal >= 50).if(0, 4.9)

  { subtotal: subtotal, shipping: shipping, total: (subtotal * (1 - rate) + shipping).round(2) }
`

const orders = [
  { customer: { member: true }, coupon: null, lines: [{ price: 19.99, count: 3 }] },
  { customer: { member: false }, coupon: 'HALF', lines: [{ price: 8, count: 1 }] },
]

function save(source) {
  const { problems } = gab.check(source, { sample: { order: orders[0] }, name: 'pricing.gab' })
  for (const { location, message, hints } of problems) console.log(`column ${location.column}: ${message}; ${hints[0]}`)
  return problems.length === 0 ? gab.compile(source, { params: ['order'], name: 'pricing.gab' }) : undefined
}

save('order.lines.sum(line => line.prize)')
const price = save(rules)
console.log(price.reads)
for (const order of orders) console.log(price.eval({ order }))

// prints: column 29: line has no key prize: in the sample; did you mean line.price?
// prints: [ 'order', 'order.lines', 'memberDiscount' ]
// prints: { subtotal: 59.97, shipping: 0, total: 53.97 }
// prints: { subtotal: 8, shipping: 4.9, total: 8.9 }
