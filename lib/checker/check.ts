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
import { checkLayout } from './layout-checks.js'
import { Finding, Warnings } from './problems.js'
import { readsOf } from './reads.js'
import { fieldOfSample, UNKNOWN, type AbstractType } from './types/abstract-type.js'
import { Inference, type CheckContext } from './types/inference.js'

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

export function analyse(source: Source, subject: CheckInput): Analysis {
  const { definitions, environment, limits } = subject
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
      const all = [...problems, ...[...found, ...besideErrors(warningsIn(tree, own, subject), found)].filter(isSound)]
      return {
        problems: all.sort((a, b) => a.span.start - b.span.start),
        reads: readsOf(tree, definitions, own, samplerFor(subject)),
        tree,
        own,
      }
    })
  } catch (thrown) {
    return { problems: [...problems, Finding.of(fromGrammar(thrown, source))], reads: [], tree: undefined }
  }
}

/** For a strict interpreter. */
export function refuseWarnings(tree: Tree, subject: CheckInput): void {
  const [first] = reading(tree.source, subject.limits, () => warningsIn(tree, definitionsIn(tree), subject)).sort(
    (a, b) => a.span.start - b.span.start,
  )
  if (first) throw first.toError()
}

function samplerFor({ sample }: CheckInput): (name: string) => AbstractType {
  return (name) => (sample && fieldOfSample(sample, name)) ?? UNKNOWN
}

function warningsIn(tree: Tree, own: OwnDefinitions, subject: CheckInput): Finding[] {
  const { definitions, environment, onSend } = subject
  const warnings = new Warnings(tree.source)
  const onProgress = progressWatcher()
  const isGiven = (name: string): boolean => environment.isParam?.(name) ?? false
  withDefinitions(definitions, () =>
    new Inference(tree, {
      definitions,
      own,
      warnings,
      typeOfParam: samplerFor(subject),
      isGiven,
      onSend,
      onProgress,
    }).series(tree.body),
  )
  const byMeaning = warnings.found.splice(0)
  checkLayout(tree, (message) => own.places.has(message) || definitions.selector(message).version > 0, warnings)
  // Where operators are grouped wrongly, what they then get is no news.
  const misgrouped = new Set(
    warnings.found.filter(({ code }) => code === 'precedence').map(({ location }) => location.line),
  )
  const follows = ({ code, location }: Finding): boolean =>
    misgrouped.has(location.line) && (code === 'wrong-kind' || code === 'never-equal')
  const taken = new Set(warnings.found.map(({ span }) => span.start))
  return [...warnings.found, ...byMeaning.filter((finding) => !follows(finding) && !taken.has(finding.span.start))]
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
