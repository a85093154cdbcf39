// Adapts the editor features in lib/editor (diagnostics, completion and hover help) to CodeMirror extensions.

import { autocompletion, closeBrackets, type CompletionContext, type CompletionResult } from '@codemirror/autocomplete'
import {
  bracketMatching,
  defaultHighlightStyle,
  indentOnInput,
  LanguageSupport,
  syntaxHighlighting,
} from '@codemirror/language'
import { linter, type Diagnostic } from '@codemirror/lint'
import { EditorView, hoverTooltip, type Tooltip } from '@codemirror/view'
import { choicesAt } from '../editor/completion.js'
import { Document, type Context } from '../editor/document.js'
import { helpAt, type Help } from '../editor/help.js'
import type { Bindings } from '../host/evaluator.js'
import { Gab } from '../host/gab.js'
import { checkOptions } from '../base/misuse.js'
import { answers } from './answers.js'
import { language } from './language.js'

/** What {@link gabLanguage} can be given. */
export interface GabLanguageOptions {
  /** The interpreter whose globals and definitions the script may use. Nothing is run in it. By default, a new one. */
  gab?: Gab | undefined
  /** The names that each run will bind. */
  params?: readonly string[] | undefined
  /** Example values for them, whose keys are completed and checked. Its names count as params. */
  sample?: Bindings | undefined
}

const ICONS = { key: 'property', message: 'method', name: 'variable', constant: 'constant', keyword: 'keyword' }

const theme = EditorView.baseTheme({
  '.cm-gab-help': { maxWidth: 'min(34em, 85vw)', padding: '4px 8px', fontFamily: 'sans-serif', fontSize: '90%' },
  '.cm-completionInfo .cm-gab-help': { padding: 0 },
  '.cm-gab-help > code': { display: 'block', fontWeight: 'bold', overflowWrap: 'anywhere' },
  '.cm-gab-help > p': { margin: '2px 0 8px' },
  '.cm-gab-help > p:last-child': { marginBottom: 0 },
})

/**
 * A CodeMirror 6 extension for Gab: highlighting, brackets, indentation, problems as you type, completion and hover help.
 *
 * @example
 * new EditorView({ parent: document.body, extensions: [basicSetup, gabLanguage({ gab, sample: { order } })] })
 */
export function gabLanguage(options: GabLanguageOptions = {}): LanguageSupport {
  checkOptions(options, ['gab', 'params', 'sample'], 'gabLanguage')
  // With no interpreter there is no telling which modules exist, and the checker does not wait for an async loader.
  const context = { ...options, gab: options.gab ?? new Gab({ modules: () => Promise.resolve(undefined) }) }
  // Analyse an empty document, so that an invalid option throws here rather than while the user is typing.
  new Document('', context)
  const documentIn = (view: EditorView): Document => new Document(view.state.doc.toString(), context)
  return new LanguageSupport(language, [
    language.data.of({ autocomplete: (request: CompletionContext) => complete(request, context) }),
    linter((view) => diagnosticsOf(documentIn(view)), { delay: 300 }),
    answers,
    hoverTooltip((view, offset, side) => tooltipAt(documentIn(view), side < 0 ? offset - 1 : offset), {
      hideOnChange: true,
    }),
    autocompletion(),
    bracketMatching(),
    closeBrackets(),
    indentOnInput(),
    syntaxHighlighting(defaultHighlightStyle, { fallback: true }),
    theme,
  ])
}

function diagnosticsOf(document: Document): Diagnostic[] {
  return document.problems.map((problem) => ({
    ...document.stretchOfProblem(problem),
    severity: problem.severity,
    source: problem.code,
    message: [problem.message, ...problem.hints].join('\n'),
  }))
}

function complete({ state, pos, explicit }: CompletionContext, context: Context): CompletionResult | null {
  if (!explicit && !/[\p{L}\p{N}_\\.]$/u.test(state.sliceDoc(Math.max(pos - 2, 0), pos))) return null
  const found = choicesAt(state.doc.toString(), pos, context)
  if (!found) return null
  const options = found.choices.map(({ label, kind, insert, rank, help }) => ({
    label,
    type: ICONS[kind],
    apply: insert ?? label,
    boost: 30 * rank,
    info: () => draw(help()),
  }))
  return { from: found.from, options, validFor: /^[\p{L}\p{N}_\\]*$/u }
}

function tooltipAt(document: Document, offset: number): Tooltip | null {
  const help = helpAt(document, offset)
  return help ? { pos: help.from, end: help.to, create: () => ({ dom: draw(help.meanings) as HTMLElement }) } : null
}

/** Renders help with text nodes and never as HTML, because the strings in a sample may contain anything. */
function draw(meanings: readonly Help[]): HTMLElement | null {
  const element = (tag: string, ...children: (HTMLElement | string)[]): HTMLElement => {
    const made = window.document.createElement(tag)
    made.append(...children)
    return made
  }
  const parts = meanings.flatMap(({ heading, text }) => [
    element('code', heading),
    element('p', ...text.split('`').map((part, index) => (index % 2 === 1 ? element('code', part) : part))),
  ])
  return parts.length > 0 ? Object.assign(element('div', ...parts), { className: 'cm-gab-help' }) : null
}
