// Nothing but the clock can tell a compiled block from its closures.

import fc from 'fast-check'
import { Gab, show } from 'gab-lang'
import { jit } from 'gab-lang/jit'
import { runs } from '../laws/arbitraries.js'
import { expression, expressionOf } from '../laws/programs.js'
import { tuned } from '../support/ways.js'

const PRELUDE = `pass = xs* => xs*; x = 5; ch = Channels.make
  step: .defcase { Numbers.t, y => y, \\{ a: b: }, () => self.b, true: () => 0 }
  ping: .def(n => (n <= 0).then(() => 1).else(() => (n - 1).pong(n - 1)))
  pong: .def(n => n.ping(n))
  deep = n => (n <= 0).then(() => 0).else(() => 1 + deep.(n - 1))
  Fibers.make(() => (1 -> 3).each(n => do (1 -> 1500).each(() => 0); ch <! n.println end))`

// These mostly keep to numbers, so that a program gets far before it fails.
const numeric = expressionOf(
  ['1', '2', '0', '-3', '0.5', 'x', 'x', 'deep.(300)', 'x.ping(25)', 'ch.>!.unwrap_or(0)'],
  [
    ...['+', '-', '*', '%'].map((operator) => `(_ ${operator} _)`),
    '(_ < _).then(() => _).else(() => _)',
    '(_ < _).if(() => _, () => deep.(_))',
    '(_ > 1).if(x, () => _)',
    '(_).cond({ 1 x, 2 (y => deep.(y) + _), (y => deep.(_) > y) () => _, else: () => _ })',
    'do loop = (n x) => n.cond({ 0 x, else: () => loop.(n - 1, _) }); loop.(3, _) end',
    '(_).cond({ (y => pass.(y, 1)) (() => pass.(_)) }).min(_).mod(7)',
    '((a b c d e) => a + e + _).(_, _, pass.(0, _))',
    "'a😀b'.at(_).if(c => c.len, () => [_, 1].slice(1).last)",
    'do seq\\next: .def(Records.t, none:); [_, 1].last end',
    'do cond: .def(Numbers.t, cases => cases.len); slice: .def(Records.t, () => [2]); _ end',
    '(_ > 1).if(() => _, (() => 2))',
    '{ 1 7 }.at(_).if(y => y + _, 4)',
    '(_).if(y => y + _, 4)',
    'do loop = (n x) => (n == 0).if(x, () => loop.(n - 1, _)); loop.(3, _) end',
    'do if: .def(true:, (a b) => 6); _ end',
    '(_ == _).then(() => pass.(_)).or(_)',
    '(_ > 1).else(() => deep.(_)).and(_).or(0)',
    '{ 1 7 }.at(_).then(y => y + _).else(() => _)',
    '[_, _].at(_ % 2).unwrap_or(_)',
    '{ a: _, b: _ }.b',
    '{ a: _, b: _ }.put(a: _).step',
    '(_).step(_)',
    '[_, pass.(_, _)].(1)',
    '((a b c d) => a + d + _).(_, _, 0, _)',
    '(x => _).(_)',
    'do (y z) = (_, _); w = _; y + w end',
    'do (y rest*) = pass.(_, _, 1); y + rest.len end',
    'do (_).println; _ end',
    '(1 -> 4).sum(x => _)',
    '(1 -> 3).reduce(_, (x n) => _)',
    'do loop = (n x) => (n == 0).then(() => x).else(() => loop.(n - 1, _)); loop.(3, _) end',
    'true:.then(() => do self; _ end)',
    '(_).abs.floor.++.--.++.--.++.--.++.--',
    'Fibers.make(() => _).await.unwrap_or(_)',
    'do Fibers.make(() => (_).println); _ end',
    'do -: .def(Numbers.t, y => y); _ end',
    'do step: .def(Numbers.t, () => _); _ end',
    'do then: .def(true:, f => f.() + 1); _ end',
    'do b: .def(Records.t, 9); floor: .def(Numbers.t, 1); _ end',
    'do : .def(Records.t, 4); _ end',
    '(_ + (x > 4).then(() => x.nope).else(() => 0))',
  ],
)

const limits = fc.record(
  {
    steps: fc.integer({ min: 6000, max: 30_000 }),
    allocation: fc.integer({ min: 5000, max: 150_000 }),
    depth: fc.integer({ min: 3, max: 400 }),
  },
  { requiredKeys: [] },
)

function observe(source, limits, extensions) {
  let printed = ''
  const gab = new Gab({ stdout: (text) => (printed += text), limits: { steps: 100_000, ...limits }, extensions })
  try {
    return { values: gab.run(source).map((value) => show(value)), printed }
  } catch (error) {
    return { error: error.format(), trace: error.trace, omitted: error.omittedFrames, printed }
  }
}

test('random programs give the same values, output, errors and traces, under any limits', async () => {
  const endings = new Set()
  const settings = fc.record({ maxStack: fc.constantFrom(1200, 1200, 30, 0), calls: fc.constantFrom(0, 0, 2) })
  await fc.assert(
    // The work ahead of the program moves the end of its turn into it.
    fc.asyncProperty(
      fc.oneof(numeric, numeric, expression),
      limits,
      settings,
      fc.integer({ min: 4900, max: 5000 }),
      (text, limits, settings, work) =>
        tuned(settings, () => {
          const source = `${PRELUDE}\n(1 -> ${work}).each(() => 0)\n(1 -> 3).map(x => ${text})`
          const expected = observe(source, limits, [])
          expect(observe(source, limits, [jit()])).toEqual(expected)
          endings.add(
            /^limit: .*(steps|allocation|depth)/.exec(expected.error)?.[1] ?? expected.error?.split(':')[0] ?? 'values',
          )
        }),
    ),
    runs(400),
  )
  expect([...endings]).toEqual(
    expect.arrayContaining(['values', 'steps', 'allocation', 'depth', 'missing-specialization', 'type-mismatch']),
  )
}, 600_000)
