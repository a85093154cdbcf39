// All that can be told of a source without running it.

import { parseRecovering } from '../../grammar/recovery.js'
import type { GrammarError } from '../../grammar/syntax-error.js'
import { GabError, panic } from '../base/errors.js'
import { describePlace, type Source } from '../base/source.js'
import type { StrictLevel } from '../base/strictness.js'
import { definitionsIn, type OwnDefinitions } from '../projection/own-definitions.js'
import { progressWatcher, reading, resolve } from '../resolver/resolve.js'
import { Resolver } from '../resolver/resolver.js'
import type { Environment } from '../resolver/scope.js'
import { fromGrammar } from '../resolver/syntax-errors.js'
import type { RunTimeChecks, Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { withDefinitions } from '../runtime/machine.js'
import type { AllLimits } from '../scheduler/limits.js'
import { Allowances } from './allowances.js'
import { Assertions } from './assertions.js'
import { Linter } from './linter.js'
import { Finding } from './problems.js'
import { readsOf, type Use } from './reads.js'
import { ANYTHING, UNKNOWN, type AbstractType, type TupleType } from './types/abstract-type.js'
import { Inference, type CheckContext } from './types/inference.js'
import { fieldOfSample } from './types/of-values.js'
import { UsedModules, type ModuleViewer } from './used-modules.js'

export interface CheckInput {
  readonly definitions: Definitions
  readonly modules: ModuleViewer
  /** It knows only what this level's release did. */
  readonly level: StrictLevel
  readonly environment: Environment
  readonly limits: AllLimits
  readonly sample?: object | undefined
  readonly onSend?: CheckContext['onSend']
}

export interface Analysis {
  readonly problems: Finding[]
  readonly reads: string[]
  readonly uses: Use[]
  /** Missing if the source is beyond mending. */
  readonly tree: Tree | undefined
  /** What the tree defines, if there is one. */
  readonly own?: OwnDefinitions
}

export function analyse(source: Source, input: CheckInput): Analysis {
  const { definitions, environment, limits } = input
  const onProgress = progressWatcher()
  const problems: Finding[] = []
  try {
    return reading(source, limits, () => {
      const { tree: syntax, errors } = parseRecovering(source.text, limits.nesting, onProgress)
      problems.push(...errors.map((error) => Finding.of(fromGrammar(error, source))))
      if (!syntax) return { problems, reads: [], uses: [], tree: undefined }

      const found: Finding[] = []
      const tree = new Resolver(source, environment, definitions.arithmetic, {
        report: (error) => found.push(Finding.of(error)),
        onProgress,
      }).tree(syntax)
      const { warnings, own } = lint(tree, input, modulesFor(input))
      const isSound = soundness(source, errors)
      const all = [...problems, ...[...found, ...besideErrors(warnings, found)].filter(isSound)]
      return {
        problems: all.sort((a, b) => a.span.start - b.span.start),
        ...readsOf(tree, definitions, definitionsIn(tree), samplerFor(input)),
        tree,
        own,
      }
    })
  } catch (thrown) {
    return { problems: [...problems, Finding.of(fromGrammar(thrown, source))], reads: [], uses: [], tree: undefined }
  }
}

/** For a strict interpreter. */
export function refuseWarnings(tree: Tree, input: CheckInput): void {
  const [first] = reading(tree.source, input.limits, () => lint(tree, input, modulesFor(input)).warnings).sort(
    (a, b) => a.span.start - b.span.start,
  )
  if (first) throw first.toError()
}

/** For a strict interpreter: the assertions that its compiled code is to make. */
export function runTimeChecksFor(tree: Tree, definitions: Definitions, level: StrictLevel): RunTimeChecks {
  return new Assertions(tree, definitions, level, new Allowances(tree.source)).forRunTime()
}

function modulesFor(input: CheckInput): UsedModules | undefined {
  if (input.level === '0.2') return undefined
  const { modules: viewer } = input
  const modules: UsedModules = new UsedModules(viewer, (source) => {
    const tree = resolvedOrError(source, input)
    if (tree instanceof GabError) return { answer: ANYTHING, absence: tree }
    return lint(tree, { ...input, environment: viewer.globals, sample: undefined, onSend: undefined }, modules)
  })
  return modules
}

function resolvedOrError(source: Source, { modules, limits, definitions }: CheckInput): Tree | GabError {
  try {
    return resolve(source, modules.globals, limits, definitions.arithmetic)
  } catch (thrown) {
    if (!(thrown instanceof GabError) || thrown.code === 'aborted') throw thrown
    return panic(`this module does not compile: ${thrown.message}`, `mend it, at ${describePlace(thrown.location)}`)
  }
}

function samplerFor({ sample }: CheckInput): (name: string) => AbstractType {
  return (name) => (sample && fieldOfSample(sample, name)) ?? UNKNOWN
}

function lint(
  tree: Tree,
  input: CheckInput,
  modules: UsedModules | undefined,
): { warnings: Finding[]; own: OwnDefinitions; answer: TupleType } {
  const { definitions, environment, level, onSend } = input
  const own = definitionsIn(tree, (receiver, send) => modules?.usedBy(receiver, send)?.own)
  const linter = new Linter(tree, definitions, own, environment, level, modules)
  const inference = new Inference({ linter, typeOfParam: samplerFor(input), onSend, onProgress: progressWatcher() })
  const answer = withDefinitions(definitions, () => inference.series(tree.body))
  linter.reportAssertions()
  const byMeaning = linter.found.splice(0)
  linter.checkSyntax()
  // Where operators are grouped wrongly, what they then get is no news.
  const misgrouped = new Set(
    linter.found.filter(({ code }) => code === 'precedence').map(({ location }) => location.line),
  )
  const follows = ({ code, location }: Finding): boolean =>
    misgrouped.has(location.line) && (code === 'wrong-kind' || code === 'never-equal')
  const taken = new Set(linter.found.map(({ span }) => span.start))
  const others = byMeaning.filter((finding) => !follows(finding) && !taken.has(finding.span.start))
  return { warnings: [...linter.found, ...others], own, answer }
}

/** A line with an unknown name, such as `if` or `return`, is not the Gab that it parses as. */
function besideErrors(warnings: readonly Finding[], errors: readonly Finding[]): Finding[] {
  const lines = new Set(errors.map(({ location }) => location.line))
  return warnings.filter(
    ({ code, location }) => !lines.has(location.line) || (code !== 'dropped-value' && code !== 'record-pairs'),
  )
}

/** A mended line is a guess, and so are the lines inside a bracket that was not closed as it should be. */
function soundness(source: Source, errors: readonly GrammarError[]): (finding: Finding) => boolean {
  const guessed = errors.map(({ at, details: { opening = at } }) =>
    [opening, at].map(({ start }) => source.lineAt(start).line),
  )
  return ({ location, end }) => guessed.every(([first, last]) => end.line < first || location.line > last)
}
