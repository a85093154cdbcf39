// The Tests module and its runner. Every message whose name ends in `\test` is a test. A panic fails only the test in
// which it happens.

import { GabError, message, show, types, type Gab, type Value } from '../index.js'
import { refusal, shapeOf } from './common.js'
import { firstDifference } from './difference.js'

/** What {@link runTests} can be given. */
export interface TestOptions {
  /** Runs only the tests whose names contain this text, or for which this function returns true. */
  filter?: string | ((name: string, test: Value) => boolean) | undefined
  /** Called with the result of each test as it ends. */
  onResult?: (result: TestResult) => void
}

/** How one test went. */
export interface TestResult {
  /** Its message's name, without the `\test`. */
  readonly name: string
  /** Each expectation that failed, and the panic if there was one. It passed if there are none. */
  readonly failures: readonly GabError[]
  /** Set if it has passed without one `expect`. */
  readonly expectsNothing?: true
}

const SUFFIX = '\\test'
const MAX_SHOWN = 2000
const [TRUE, GENERAL] = ['true', 'default'].map(message)

/** Runs one test. If `mayWait` is set, the test runs asynchronously and the result is a promise. */
type Test = (mayWait: boolean) => TestResult | Promise<TestResult>

/** Runs the tests that are defined in `gab`, in the order of their definitions. Each is a run of its own, under the interpreter's limits. */
export async function runTests(gab: Gab, { filter = '', onResult }: TestOptions = {}): Promise<TestResult[]> {
  const results: TestResult[] = []
  for (const test of testsIn(gab, filter)) {
    results.push(await test(true))
    onResult?.(results[results.length - 1])
  }
  return results
}

function testsIn(gab: Gab, filter: NonNullable<TestOptions['filter']>): Test[] {
  const isWanted = typeof filter === 'string' ? (name: string): boolean => name.includes(filter) : filter
  let failures: GabError[] = []
  let hasExpected = false
  gab.def('expect', shapeOf(['test\\path', 'test\\receiver']), (_self, ...args) => {
    hasExpected = true
    const failure = check(gab, args)
    if (failure) failures.push(gab.place(failure))
    return !failure
  })

  function testFor(name: string, type: Value, spec: Value): Test {
    const context = { 'test\\path': name.split('\\'), 'test\\receiver': type === GENERAL ? null : type }
    const ended = (): TestResult => ({ name, failures, ...(!hasExpected && { expectsNothing: true }) })
    const panicked = (thrown: unknown): TestResult => ({ name, failures: [...failures, thrown as GabError] })
    return (mayWait) => {
      failures = []
      hasExpected = false
      try {
        if (!types.block.test(spec)) throw refusal('a test must be a block', spec)
        if (mayWait) return gab.callAsync(spec, context).then(ended, panicked)
        gab.call(spec, context)
        return ended()
      } catch (thrown) {
        return panicked(thrown)
      }
    }
  }

  return gab
    .messageNames()
    .filter((fullName) => fullName.endsWith(SUFFIX))
    .flatMap((fullName) => {
      const name = fullName.slice(0, -SUFFIX.length)
      const [specs] = gab.send(message('gab\\message'), 'specializations', message(fullName))
      const pairs = types.record.test(specs) ? [...specs] : []
      return pairs.filter(([, spec]) => isWanted(name, spec)).map((pair) => testFor(name, ...pair))
    })
}

function check(gab: Gab, args: readonly Value[]): GabError | undefined {
  const [left, comparison, ...right] = args
  const isValid = comparison !== undefined && (types.message.test(comparison) || types.block.test(comparison))
  if (!isValid || right.length > 1) {
    throw new GabError(
      'type-mismatch',
      `expect: needs a value, a message or block, and perhaps another value, but got (${args.map(shown).join(', ')})`,
      {
        hints: [
          args.length < 2
            ? 'write t.expect(a, ==:, b)'
            : 'tuples flatten, so put a result in a list: t.expect([xs.at(0)], ==:, [ok: 1])',
        ],
      },
    )
  }
  const [verdict] = types.block.test(comparison)
    ? gab.call(comparison, left, ...right)
    : gab.send(left, comparison, ...right)
  if (verdict === TRUE) return undefined
  const by = types.message.test(comparison) ? comparison.name : 'to pass the block' + (right.length > 0 ? ', with' : '')
  const difference = by === '==' && right.length === 1 ? firstDifference(gab, left, right[0]) : undefined
  const hints = difference ? [difference] : []
  return new GabError('panic', `expected ${[shown(left), by, ...right.map(shown)].join(' ')}`, { hints })
}

function shown(value: Value): string {
  const text = show(value)
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text
}

/** Formats one test's result for printing. */
export function describeResult({ name, failures, expectsNothing }: TestResult): string {
  const details = failures.map((failure) =>
    failure
      .format()
      .replace(/^panic: (?=expected )/, '')
      .replace(/^/gm, '    '),
  )
  if (expectsNothing) details.push('    this test expects nothing, so only a panic can fail it')
  return [`${failures.length === 0 ? 'ok  ' : 'FAIL'} ${name}`, ...details].join('\n')
}

export function tally(results: readonly TestResult[]): { passed: number; failed: number } {
  const failed = results.filter(({ failures }) => failures.length > 0).length
  return { passed: results.length - failed, failed }
}

export function isSuccess({ passed, failed }: ReturnType<typeof tally>): boolean {
  return failed === 0 && passed > 0
}

export function summary({ passed, failed }: ReturnType<typeof tally>): string {
  return `${passed + failed === 0 ? 'No tests were found.\n' : ''}${passed} passed, ${failed} failed`
}

const histories = new WeakMap<Gab, { results: TestResult[]; ran: Map<string, Value[]> }>()

/**
 * Runs the tests that have not run yet and prints their results. Returns `{ passed: n, failed: n }` for all the tests
 * run so far.
 */
export function loadTests(gab: Gab): unknown {
  const isFirst = !histories.has(gab)
  const { results, ran } = histories.get(gab) ?? { results: [], ran: new Map<string, Value[]>() }
  histories.set(gab, { results, ran })
  const tests = testsIn(gab, (name, test) => {
    const earlier = ran.get(name) ?? []
    if (earlier.includes(test)) return false
    ran.set(name, [...earlier, test])
    return true
  })
  if (!isFirst && tests.length === 0) return tally(results)
  const note = (result: TestResult): void => {
    results.push(result)
    gab.send(describeResult(result), 'println')
  }
  const run = (index: number): unknown => {
    const result = tests[index](gab.canWait)
    return result instanceof Promise ? result.then(note) : note(result)
  }
  const finish = (): unknown => {
    gab.send(summary(tally(results)), 'println')
    return tally(results)
  }
  // The loop is a Gab send, so that every test counts against the limits of the run that used this module.
  const loop = [[...tests.keys()], 'each', run] as const
  if (gab.canWait) return gab.sendAsync(...loop).then(finish)
  gab.send(...loop)
  return finish()
}
