// Pairs of ways to write the same thing, of which the first should not be much slower. `most` is the target for the ratio.

const indexing = (count) => String.raw`
  texts = (1 -> ${count}).map(n => 'a😀b👍🏽'.repeat(50) + n.to\s)
  (1 -> 500000).count(i => texts.(i % ${count}).at(i % 200).unwrap == 'a')`

const recursion = (depth) => `
  sum = n => (n == 0).if(0, () => 1 + sum.(n - 1))
  (1 -> ${2_000_000 / depth}).sum(() => sum.(${depth}))`

const loop = (body) => `loop = (n total) => ${body}; (1 -> 4000).sum(() => loop.(500, 0))`
const IN_ELSE = loop('(n == 0).then(() => total).else(() => loop.(n - 1, total + 1))')

const slicing = (list) => `xs = ${list}; (1 -> 1000000).sum(i => xs.slice(i % 4, 6).len)`

export const cliffs = [
  { name: 'indexing 20 strings with emoji in turn, against 5', most: 2, ways: [indexing(20), indexing(5)] },
  {
    name: '`cond` with literal cases, against `then`/`else`',
    most: 1.5,
    ways: [
      '(1 -> 1000000).sum(i => (i % 4).cond({ 0 10, 1 20, 2 30, else: 40 }))',
      `(1 -> 1000000).sum(i => do
        n = i % 4
        (n == 0).then(() => 10).else(() => (n == 1).then(() => 20).else(() => (n == 2).then(() => 30).else(() => 40)))
      end)`,
    ],
  },
  {
    name: 'the same with blocks for tests and values',
    most: 1.5,
    ways: [
      '(1 -> 1000000).sum(i => (i % 40).cond({ (n => n < 10) () => i, (n => n < 20) () => 0 - i, else: () => 1 }))',
      '(1 -> 1000000).sum(i => do n = i % 40; (n < 10).then(() => i).else(() => (n < 20).then(() => 0 - i).else(() => 1)) end)',
    ],
  },
  { name: 'recursion 500 deep, against 40', most: 2, ways: [recursion(500), recursion(40)] },
  {
    name: 'a loop of 500 that recurses in `then`, against in `else`',
    most: 2,
    ways: [loop('(n > 0).then(() => loop.(n - 1, total + 1)).else(() => total)'), IN_ELSE],
  },
  {
    name: 'the same in the first branch of `if`',
    most: 1.3,
    ways: [loop('(n > 0).if(() => loop.(n - 1, total + 1), () => total)'), IN_ELSE],
  },
  {
    name: "`last` and `mod`, against cgab's `len` and `min`",
    most: 1.3,
    ways: [
      'xs = [1 2 3]; (1 -> 2000000).sum(i => xs.last + (i * 0).mod(7))',
      'xs = [1 2 3]; (1 -> 2000000).sum(i => xs.len + (i * 0).min(7))',
    ],
  },
  {
    name: 'slicing a short list made by `push`, against a literal',
    most: 1.5,
    ways: [slicing('(1 -> 8).reduce([], (xs x) => xs.push(x))'), slicing('[1 2 3 4 5 6 7 8]')],
  },
]
