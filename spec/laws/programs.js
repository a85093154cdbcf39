// Random programs, and what they come to.

import fc from 'fast-check'
import { Gab, GabError } from 'gab-lang'
import { showAll } from '../support/cases.js'

export function outcome(source, extensions = []) {
  try {
    return showAll(new Gab({ stdout() {}, limits: { steps: 5000, depth: 200 }, extensions }).run(source))
  } catch (error) {
    expect(error).toBeInstanceOf(GabError)
    expect(error.code).not.toBe('host')
    expect(error.format()).toContain(`--> <eval>:${error.location.line}:${error.location.column}`)
    return `${error.code} ${error.location.column}`
  }
}

export const PRELUDE = 'pass = xs* => xs*; x = 5'

const LEAVES = [
  '1',
  '2',
  '-3',
  'x',
  'x',
  'true:',
  'false:',
  'nil:',
  '(ok: 3)',
  '()',
  '[4]',
  "'a'",
  "'b'",
  '0.5',
  '{ a: 1 }',
  '{ else: 8, ==: 9, if: 7, cond: 6, last: 5 }',
]

/** Each `_` stands for a smaller program. */
const FORMS = [
  ...['+', '-', '*', '/', '%', '==', '<', '<=', '>', '>=', '&', '|'].map((operator) => `(_ ${operator} _)`),
  ...['len', '!', 'floor', 'abs', 'sqrt', 'is\\empty', 'head', 'last', 'unwrap'].map((name) => `_.${name}`),
  ...['', 'at', 'has', 'and', 'or', 'min', 'max', 'mod'].map((name) => `_.${name}(_)`),
  '[_, _]',
  '[7, _].at(_).then(x => _).else(() => _)',
  "'a b'.to\\stream\\split(' ').map(x => _)",
  'do (x y) = _; [x y] end',
  '{ a: _, b: _ }.a',
  '[].put(_, _)',
  '[1].push(_)',
  'pass.(_)',
  '(x => _).(_)',
  'do pass.(_); _ end',
  '_.then(x => _)',
  '_.then(() => _).else(() => _)',
  '_.if(x => _, (y x) => _)',
  '_.if(() => _, x)',
  '_.if(pass, 3)',
  '_.if(_, xs* => xs)',
  '[7, _].at(_).if(x => _, () => _)',
  "_.cond({ 1 x, 'a' (y => _), (y => _) () => _, nil: 0, else: (y x) => _ })",
  '_.cond({ else: 1, (ys* => _) pass, 2 3 })',
  '_.cond({ 1 2, x 3, 1 () => _ })',
  '((a b c d) => [a d _]).(_, 2, _, 4)',
  '[_, 2].sum(x => [_].len / 2)',
  '[[_, 2], [1, _], [1, 2]].sort',
  "[[x 'b'] [1 'c'] [x _]].sort_desc",
  '[_].map(x => _)',
  '[_, _].reduce(_, (sum x) => _)',
  '[_, _].collect([0])',
  "['b', _].join('', Transducers.drop(0))",
  '[_, _, _].sort',
  "IO.stdin.until('a')",
]

export function expressionOf(leaves, forms) {
  const fill = (form, tie) =>
    fc
      .tuple(
        ...form
          .split(/\b_\b/)
          .slice(1)
          .map(() => tie('expression')),
      )
      .map((parts) => parts.reduce((text, part) => text.replace(/\b_\b/, () => part), form))
  return fc.letrec((tie) => ({
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'medium' },
      fc.constantFrom(...leaves),
      ...forms.map((form) => fill(form, tie)),
    ),
  })).expression
}

export const expression = expressionOf(LEAVES, FORMS)

const pieces =
  `x f self 1 -2 'a' "b" a: : + * ** - = => := :: ( ) [ ] { } \\{ do end , . .len .map .then .def .5 ' # \\ ? ’`.split(
    ' ',
  )

/** Tokens in any order. */
export const soup = fc
  .array(fc.constantFrom(...pieces, ' ', ' ', '\n'), { maxLength: 12 })
  .map((parts) => parts.join(''))
