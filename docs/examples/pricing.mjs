// Pricing rules over host data. The rules are compiled once, and run for each order.

import { Gab } from 'gab-lang'

const gab = new Gab({ globals: { memberDiscount: 0.1 } })

const rules = `
  subtotal = order.lines.sum(line => line.price * line.count)

  rate = order.cond {
    (o => o.coupon == 'HALF') 0.5
    (o => o.customer.member)  memberDiscount
    else:                     0
  }
  shipping = (subtotal >= 50).and(0).or(4.9)

  { subtotal: subtotal.round(2), shipping: shipping, total: (subtotal * (1 - rate) + shipping).round(2) }
`
const price = gab.compile(rules, { params: ['order'], name: 'pricing.gab' })

const orders = [
  { customer: { member: true }, coupon: null, lines: [{ price: 19.99, count: 3 }] },
  { customer: { member: false }, coupon: 'HALF', lines: [{ price: 8, count: 1 }] },
]
for (const order of orders) console.log(price.eval({ order }))

// prints: { subtotal: 59.97, shipping: 0, total: 53.97 }
// prints: { subtotal: 8, shipping: 4.9, total: 8.9 }
