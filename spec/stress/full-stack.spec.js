// A host may call with the JS stack nearly full, and then any call inside may throw. That must leave nothing half done.

import { inOwnProcess } from '../support/helpers.js'

test.each([false, true])(
  'runs that overflow the JS stack at every point spoil no later run (warm: %s)',
  async (isWarm) => {
    const wrong = await inOwnProcess(`
    const { jit } = await import('gab-lang/jit')
    const gab = new Gab({ extensions: [jit()] })
    const rule = gab.compile('[o.price, o.items.map(i => i.n * 2).sum, o.put(z: 1).len, 7.tag]', { params: ['o'] })
    let round = 0
    const attempt = () => {
      const n = ++round
      const filler = Object.fromEntries(Array.from({ length: n % 12 }, (_, index) => ['k' + index, 0]))
      gab.eval('tag: .def(Numbers.t, n)', { bindings: { n } })
      const answer = rule.eval({ o: { ...filler, price: n, items: [{ n }] } })
      const other = gab.eval('f = n => (n < 1).then(() => 0).else(() => 1 + f.(n - 1)); f.(90) + ' + (n % 50))
      if (String([answer, other]) !== String([n, 2 * n, (n % 12) + 3, n, 90 + (n % 50)])) wrong.push([n, answer, other])
    }
    const wrong = []
    let overflows = 0
    if (${isWarm}) attempt()
    const dive = () => {
      let isDone = false
      try { isDone = dive() } catch {}
      if (isDone) return true
      try { return (attempt(), true) } catch (error) {
        if (error.code !== 'limit' && !/stack/i.test(error.message)) wrong.push(error.message)
        return (overflows++, false)
      }
    }
    for (let times = 0; times < 12; times++) (dive(), attempt())
    return overflows > 100 ? wrong.slice(0, 3) : 'the stack never overflowed'`)
    expect(wrong).toEqual([])
  },
)
