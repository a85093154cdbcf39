// The same job in each language, or as a host function under `direct`. `gabWith(options)` is one for each way of setting up Gab.
// `expected` is worked out apart from all of them.
// `must` is [peer, ratio]: Gab must be at least that many times as fast; `jitMust` is for the optional compiler.
// Lua sums start from 0.0 because fengari's integers have 32 bits.

import { parse as parseCel } from '@marcbachmann/cel-js'
import { Gab } from 'gab-lang'
import { List, OrderedMap } from 'immutable'
import jexl from 'jexl'

const sumTo = (n) => (n * (n + 1)) / 2

const RULE_RUNS = 200_000

/** Counts the orders that `rule` accepts. Each order is a fresh object. */
function countAccepted(rule) {
  let count = 0
  for (let index = 0; index < RULE_RUNS; index++) {
    if (rule({ order: { total: index % 200, country: index % 2 === 0 ? 'NO' : 'SE', items: 3 } })) count++
  }
  return count
}

function gabRule(options) {
  const rule = new Gab(options).compile("(order.total > 100) & (order.country == 'NO')", { params: ['order'] })
  return () => countAccepted((bindings) => rule.eval(bindings))
}

const COUNTING_LOOP = `
  loop = (i sum) => (i > 5000000).then(() => sum).else(() => loop.(i + 1, sum + i))
  loop.(1, 0)`

export const workloads = [
  {
    name: 'fib(30) by defcase',
    expected: 832_040,
    jitMust: ['wasmoon', 2],
    must: ['fengari', 8],
    gab: `
      fib: .defcase {
        true: n => n
        false: n => (n - 1 < 2).fib(n - 1) + (n - 2 < 2).fib(n - 2)
      }
      false:.fib 30`,
    lua: `
      local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
      return fib(30)`,
    js: `
      const fib = (n) => (n < 2 ? n : fib(n - 1) + fib(n - 2))
      return fib(30)`,
  },
  {
    name: 'loop with then/else, 5 million turns, against `while`',
    expected: sumTo(5e6),
    jitMust: ['wasmoon', 1.5],
    must: ['fengari', 4],
    gab: COUNTING_LOOP,
    lua: `
      local i, sum = 1, 0.0
      while i <= 5000000 do sum = sum + i; i = i + 1 end
      return sum`,
    js: `
      let sum = 0
      for (let i = 1; i <= 5000000; i++) sum += i
      return sum`,
  },
  {
    name: 'the same loop with `if`, against `while`',
    expected: sumTo(5e6),
    gab: `
      loop = (i sum) => (i <= 5000000).if(() => loop.(i + 1, sum + i), sum)
      loop.(1, 0)`,
    lua: `
      local i, sum = 1, 0.0
      while i <= 5000000 do sum = sum + i; i = i + 1 end
      return sum`,
  },
  {
    name: 'the same loop, against tail calls',
    expected: sumTo(5e6),
    must: ['fengari', 4],
    gab: COUNTING_LOOP,
    lua: `
      local function loop(i, sum) if i > 5000000 then return sum else return loop(i + 1, sum + i) end end
      return loop(1, 0.0)`,
  },
  {
    name: 'fib(30) with then/else',
    expected: 832_040,
    jitMust: ['wasmoon', 2],
    must: ['fengari', 4],
    gab: `
      fib = n => (n < 2).then(() => n).else(() => fib.(n - 1) + fib.(n - 2))
      fib.(30)`,
    lua: `
      local function fib(n) if n < 2 then return n else return fib(n - 1) + fib(n - 2) end end
      return fib(30)`,
    js: `
      function fib(n) { if (n < 2) return n; else return fib(n - 1) + fib(n - 2) }
      return fib(30)`,
  },
  {
    name: 'reduce over 10 million numbers',
    expected: sumTo(1e7),
    jitMust: ['wasmoon', 1],
    must: ['fengari', 6],
    gab: `(1 -> 10000000).reduce(0, (sum x) => sum + x)`,
    lua: `
      local function reduce(from, to, acc, f) for x = from, to do acc = f(acc, x) end return acc end
      return reduce(1, 10000000, 0.0, function(sum, x) return sum + x end)`,
    js: `
      const reduce = (from, to, acc, f) => { for (let x = from; x <= to; x++) acc = f(acc, x); return acc }
      return reduce(1, 10000000, 0, (sum, x) => sum + x)`,
  },
  {
    name: 'map, filter, reduce on a list of a million',
    expected: 6 * sumTo(5e5),
    jitMust: ['wasmoon', 1],
    must: ['fengari', 2],
    gab: `(1 -> 1000000).collect.map(x => x * 3).filter(x => x % 2 == 0).reduce(0, (sum x) => sum + x)`,
    lua: `
      local function map(xs, f) local out = {} for i = 1, #xs do out[i] = f(xs[i]) end return out end
      local function filter(xs, f)
        local out, n = {}, 0
        for i = 1, #xs do if f(xs[i]) then n = n + 1; out[n] = xs[i] end end
        return out
      end
      local function reduce(xs, acc, f) for i = 1, #xs do acc = f(acc, xs[i]) end return acc end
      local xs = {}
      for i = 1, 1000000 do xs[i] = i end
      local evens = filter(map(xs, function(x) return x * 3 end), function(x) return x % 2 == 0 end)
      return reduce(evens, 0.0, function(sum, x) return sum + x end)`,
    js: `
      const xs = []
      for (let i = 1; i <= 1000000; i++) xs.push(i)
      return xs.map((x) => x * 3).filter((x) => x % 2 === 0).reduce((sum, x) => sum + x, 0)`,
  },
  {
    name: 'one site, four shapes, 2 million sends',
    expected: 5e5 * (4 + 6 + 10 + 9),
    jitMust: ['wasmoon', 1.5],
    must: ['fengari', 3],
    gab: `
      area: .defcase {
        \\{ side: }             () => self.side * self.side
        \\{ width: height: }    () => self.width * self.height
        \\{ base: rise: }       () => self.base * self.rise / 2
        \\{ top: bottom: gap: } () => (self.top + self.bottom) * self.gap / 2
      }
      figures = [{ side: 2 } { width: 2, height: 3 } { base: 4, rise: 5 } { top: 2, bottom: 4, gap: 3 }]
      (1 -> 2000000).reduce(0, (sum i) => sum + figures.(i % 4).area)`,
    lua: `
      local function class(area) local c = { area = area }; c.__index = c; return c end
      local figures = {
        setmetatable({ side = 2 }, class(function(s) return s.side * s.side end)),
        setmetatable({ width = 2, height = 3 }, class(function(s) return s.width * s.height end)),
        setmetatable({ base = 4, rise = 5 }, class(function(s) return s.base * s.rise / 2 end)),
        setmetatable({ top = 2, bottom = 4, gap = 3 }, class(function(s) return (s.top + s.bottom) * s.gap / 2 end)),
      }
      local sum = 0.0
      for i = 1, 2000000 do sum = sum + figures[i % 4 + 1]:area() end
      return sum`,
    js: `
      class Square { side = 2; area() { return this.side * this.side } }
      class Rectangle { width = 2; height = 3; area() { return this.width * this.height } }
      class Triangle { base = 4; rise = 5; area() { return (this.base * this.rise) / 2 } }
      class Trapezium { top = 2; bottom = 4; gap = 3; area() { return ((this.top + this.bottom) * this.gap) / 2 } }
      const figures = [new Square(), new Rectangle(), new Triangle(), new Trapezium()]
      let sum = 0
      for (let i = 1; i <= 2000000; i++) sum += figures[i % 4].area()
      return sum`,
  },
  {
    name: 'a million puts on 100 keys',
    expected: 9999,
    must: ['Immutable.js', 0.5],
    gab: `
      names = (0 -> 99).map(i => Strings.make('key' i))
      (0 -> 9999).reduce({}, (record round) => names.reduce(record, (inner name) => inner.put(name, round))).('key7')`,
    direct: {
      'Immutable.js': () => () => {
        const names = Array.from({ length: 100 }, (_, i) => `key${i}`)
        let map = OrderedMap()
        for (let round = 0; round < 10_000; round++) for (const name of names) map = map.set(name, round)
        return map.get('key7')
      },
    },
  },
  {
    name: 'a million pushes',
    expected: 1e6,
    must: ['Immutable.js', 0.5],
    gab: `(1 -> 1000000).reduce([], (list i) => list.push(i)).len`,
    direct: {
      'Immutable.js': () => () => {
        let list = List()
        for (let i = 1; i <= 1e6; i++) list = list.push(i)
        return list.size
      },
    },
  },
  {
    name: 'a million channel hand-offs',
    expected: sumTo(1e6),
    must: ['fengari', 2],
    gab: `
      ch = Channels.make
      Fibers.make () => do (1 -> 1000000).each(i => ch <! i); ch.close end
      ch.reduce(0, (sum x) => sum + x)`,
    lua: `
      local sum = 0.0
      for x in coroutine.wrap(function() for i = 1, 1000000 do coroutine.yield(i) end end) do sum = sum + x end
      return sum`,
  },
  {
    name: 'a ring of 1,000 fibers, 500 laps',
    expected: 5e5,
    must: ['fengari', 2],
    gab: `
      first = Channels.make
      last = (1 -> 1000).reduce(first, from => do
        to = Channels.make
        Fibers.make () => from.each(n => to <! (n + 1))
        to
      end)
      (1 -> 500).reduce(0, n => do first <! n; last.>!.unwrap end)`,
    lua: `
      local ring = {}
      for i = 1, 1000 do ring[i] = coroutine.wrap(function(n) while true do n = coroutine.yield(n + 1) end end) end
      local n = 0
      for lap = 1, 500 do for i = 1, 1000 do n = ring[i](n) end end
      return n`,
  },
  {
    name: 'a compiled rule on 200,000 fresh objects',
    expected: (RULE_RUNS / 200) * 49,
    jitMust: ['cel-js', 0.5],
    must: ['jexl', 2],
    gabWith: gabRule,
    direct: {
      jexl() {
        const rule = jexl.compile("order.total > 100 && order.country == 'NO'")
        return () => countAccepted((context) => rule.evalSync(context))
      },
      'cel-js'() {
        const rule = parseCel("order.total > 100.0 && order.country == 'NO'")
        return () => countAccepted(rule)
      },
    },
  },
]
