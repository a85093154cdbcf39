// Jobs whose cost should grow no faster than their size. Each is Gab source that answers `n`, with the smaller of its two sizes.

import { Gab, webStream } from 'gab-lang'
import { rowsOf } from './data.mjs'

const KEYED = "keyed = (1 -> n).reduce({}, (record i) => record.put(Strings.make('k' i), i))"
const LIST = 'list = (1 -> n).collect'
const textOf = (unit) => `text = (1 -> n).map(() => '${unit}').join`

const POP_ALL = `
  drain = (rest count) => rest.is\\empty.then(() => count).else(() => drain.(rest.pop.first, count + 1))`
const WALK = `
  walk = (seq count status cursor) => status.!.then(() => count).else(() => walk.(seq, count + 1, seq.seq\\next(cursor)))`

function stringJobs(kind, unit) {
  return [
    [`join ${kind} strings`, 10_000, `${textOf(unit)}; text.len`],
    [`walk a ${kind} string by seq\\next`, 10_000, `${textOf(unit)}; ${WALK}; walk.(text, 0, text.seq\\init)`],
    [`index a ${kind} string`, 10_000, `${textOf(unit)}; (0 -> (n - 1)).filter(i => text.at(i).ok).len`],
    [`pop a ${kind} string empty`, 10_000, `${textOf(unit)}; ${POP_ALL}; drain.(text, 0)`],
    [
      `split a ${kind} string`,
      10_000,
      `${textOf(`${unit},`)}; text.to\\stream\\split(',').map(piece => piece.len).reduce(0, (a b) => a + b)`,
    ],
  ]
}

const programs = [
  ['grow a keyed record', 10_000, `${KEYED}; keyed.len`],
  ['pop a keyed record empty', 10_000, `${KEYED}; ${POP_ALL}; drain.(keyed, 0)`],
  [
    'pop a keyed record after a take',
    10_000,
    `${KEYED}; ${POP_ALL}; (rest) = keyed.take(Strings.make('k' (n - 1))); drain.(rest, 1)`,
  ],
  [
    'take each key of a keyed record',
    10_000,
    `${KEYED}; n - keyed.keys.reduce(keyed, (rest key) => rest.take(key)).len`,
  ],
  ['walk a keyed record', 10_000, `${KEYED}; keyed.reduce(0, count => count + 1)`],
  ['walk a keyed record by seq\\next', 10_000, `${KEYED}; ${WALK}; walk.(keyed, 0, keyed.seq\\init)`],
  ['grow a record while a shape specializes put', 10_000, `put: .def(\\{ a: b: }, nil:); ${KEYED}; keyed.len`],
  ['push', 100_000, '(1 -> n).reduce([], (list i) => list.push(i)).len'],
  ['pop a list empty', 100_000, `${LIST}; ${POP_ALL}; drain.(list, 0)`],
  ['append with +', 50_000, '(1 -> n).reduce([], (list i) => list + [i]).len'],
  ['prepend with +', 50_000, '(1 -> n).reduce([], (list i) => [i] + list).len'],
  ['sort', 50_000, '(1 -> n).map(i => i * 7919 % 100003).sort.len'],
  ['sort by a list of keys', 10_000, '(1 -> n).sort_desc(i => [i % 7, i * 7919 % 100003]).len'],
  ['group_by', 50_000, '(1 -> n).group_by(i => i % 1000).vals.sum(group => group.len)'],
  ['tally and unique', 50_000, '(1 -> n).map(i => i.to\\s).tally.keys.unique.len'],
  ['chunks and flatten', 100_000, '(1 -> n).chunks(3).reverse.flatten.len'],
  ['join_with and split_all', 50_000, "(1 -> n).join_with(',').split_all(',').len"],
  [
    'select',
    20_000,
    '(a b) = (Channels.make, Channels.make); Fibers.make(() => (1 -> n).pipe(b)); (1 -> n).count(() => Channels.select(a b))',
  ],
  ['append to a string with +', 100_000, "(1 -> n).reduce('', text => text + 'a').len"],
  ...stringJobs('plain', 'a'),
  ...stringJobs('non-ASCII', '😀'),
  ...stringJobs('combining', 'e\u0301'),
  [
    'many definitions',
    10_000,
    "(1 -> n).map(i => do m = Strings.make('m' i).to\\message; m.def(Numbers.t, () => 1); m.to\\block.(0) end).len",
  ],
]

/** A stream of `bytes`, in pieces the size that a network gives. */
function streamOf(bytes) {
  const pieces = Array.from({ length: Math.ceil(bytes.length / 1400) }, (_, index) =>
    bytes.subarray(1400 * index, 1400 * (index + 1)),
  )
  return webStream({ readable: ReadableStream.from(pieces) })
}

const evaluate = (source, bindings) => new Gab().evalAsync(source, { bindings })

const madeRows = new Map()
const rowsFor = (n) => madeRows.get(n) ?? madeRows.set(n, rowsOf(n)).get(n)

export const scalingJobs = [
  ...[1000, 10_000].flatMap((size) => [
    { name: 'rows in and out', size, run: async (n) => (await evaluate('rows', { rows: rowsFor(n) })).length },
    {
      name: 'rows to JSON and back',
      size,
      run: (n) => evaluate('rows.to\\json.as\\json.unwrap.len', { rows: rowsFor(n) }),
    },
  ]),
  ...programs.map(([name, size, source]) => ({ name, size, run: (n) => evaluate(source, { n }) })),
  {
    name: 'until, on one long line',
    size: 500_000,
    run: (n) => evaluate("stream.until('\\n').unwrap.len", { stream: streamOf(Buffer.from(`${'a'.repeat(n)}\n`)) }),
  },
  {
    name: 'until, on many lines',
    size: 10_000,
    run: (n) =>
      evaluate("(1 -> n).filter(() => stream.until('\\n').ok).len", {
        n,
        stream: streamOf(Buffer.from('a line\n'.repeat(n))),
      }),
  },
  {
    name: 'check a long source',
    size: 2000,
    run: (n) =>
      new Gab().check('x = x + order.totl * 2; '.repeat(n), { sample: { x: 1, order: { total: 1 } } }).problems.length /
      2,
  },
  { name: 'parse a long source', size: 5000, run: (n) => evaluate(`x = 0\n${'x = x + [1].len\n'.repeat(n)}x`) },
]
