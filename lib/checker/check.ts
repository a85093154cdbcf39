// All that can be told of a source without running it.

import { parseRecovering } from '../../grammar/recovery.js'
import type { GrammarError } from '../../grammar/syntax-error.js'
import type { Source } from '../base/source.js'
import { definitionsIn, type OwnDefinitions } from '../projection/own-definitions.js'
import { progressWatcher, reading } from '../resolver/resolve.js'
import { Resolver } from '../resolver/resolver.js'
import type { Environment } from '../resolver/scope.js'
import { fromGrammar } from '../resolver/syntax-errors.js'
import type { Tree } from '../resolver/tree.js'
import type { Definitions } from '../runtime/definitions.js'
import { withDefinitions } from '../runtime/machine.js'
import type { AllLimits } from '../scheduler/limits.js'
import { Linter } from './linter.js'
import { Finding } from './problems.js'
import { readsOf } from './reads.js'
import { UNKNOWN, type AbstractType } from './types/abstract-type.js'
import { Inference, type CheckContext } from './types/inference.js'
import { fieldOfSample } from './types/of-values.js'

export interface CheckInput {
  readonly definitions: Definitions
  readonly environment: Environment
  readonly limits: AllLimits
  readonly sample?: object | undefined
  readonly onSend?: CheckContext['onSend']
}

export interface Analysis {
  readonly problems: Finding[]
  readonly reads: string[]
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
      if (!syntax) return { problems, reads: [], tree: undefined }

      const found: Finding[] = []
      const tree = new Resolver(source, environment, {
        report: (error) => found.push(Finding.of(error)),
        onProgress,
      }).tree(syntax)
      const own = definitionsIn(tree)
      const isSound = soundness(source, errors)
      const all = [...problems, ...[...found, ...besideErrors(warningsIn(tree, own, input), found)].filter(isSound)]
      return {
        problems: all.sort((a, b) => a.span.start - b.span.start),
        reads: readsOf(tree, definitions, own, samplerFor(input)),
        tree,
        own,
      }
    })
  } catch (thrown) {
    return { problems: [...problems, Finding.of(fromGrammar(thrown, source))], reads: [], tree: undefined }
  }
}

/** For a strict interpreter. */
export function refuseWarnings(tree: Tree, input: CheckInput): void {
  const [first] = reading(tree.source, input.limits, () => warningsIn(tree, definitionsIn(tree), input)).sort(
    (a, b) => a.span.start - b.span.start,
  )
  if (first) throw first.toError()
}

function samplerFor({ sample }: CheckInput): (name: string) => AbstractType {
  return (name) => (sample && fieldOfSample(sample, name)) ?? UNKNOWN
}

function warningsIn(tree: Tree, own: OwnDefinitions, input: CheckInput): Finding[] {
  const { definitions, environment, onSend } = input
  const linter = new Linter(tree, definitions, own, environment)
  const inference = new Inference({ linter, typeOfParam: samplerFor(input), onSend, onProgress: progressWatcher() })
  withDefinitions(definitions, () => inference.series(tree.body))
  const byMeaning = linter.found.splice(0)
  linter.checkSyntax()
  // Where operators are grouped wrongly, what they then get is no news.
  const misgrouped = new Set(
    linter.found.filter(({ code }) => code === 'precedence').map(({ location }) => location.line),
  )
  const follows = ({ code, location }: Finding): boolean =>
    misgrouped.has(location.line) && (code === 'wrong-kind' || code === 'never-equal')
  const taken = new Set(linter.found.map(({ span }) => span.start))
  return [...linter.found, ...byMeaning.filter((finding) => !follows(finding) && !taken.has(finding.span.start))]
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
