// Highlighting and indentation for CodeMirror. It passes the tokenizer one line at a time, so a raw string that spans
// lines has to be tracked in the state here.

import { StreamLanguage, type StringStream } from '@codemirror/language'
import { pieceAt, type Piece, type PieceKind } from '../editor/pieces.js'

interface State {
  /** For each open bracket, the indentation of its line. */
  openers: number[]
  /** Set after a `=` or `=>` that ends a line: the indentation of that line. */
  hanging: number | undefined
  isInRawString: boolean
  previous: Piece | undefined
}

const STYLES: Readonly<Record<PieceKind, string | null>> = {
  space: null,
  comment: 'lineComment',
  separator: 'separator',
  opener: 'bracket',
  closer: 'bracket',
  send: 'propertyName.function',
  string: 'string',
  number: 'number',
  message: 'atom',
  binder: 'definitionOperator',
  name: 'variableName',
  operator: 'operator',
  invalid: 'invalid',
}

function token(stream: StringStream, state: State): string | null {
  if (state.isInRawString) {
    state.isInRawString = !stream.skipTo('"')
    stream.pos = state.isInRawString ? stream.string.length : stream.pos + 1
    state.previous = undefined
    return STYLES.string
  }
  const piece = (state.previous = pieceAt(stream.string, stream.pos, stream.sol() ? undefined : state.previous))
  const { kind, image } = piece
  stream.pos = piece.end
  state.isInRawString = kind === 'string' && /^"[^"]*$/.test(image)
  if (kind === 'opener') state.openers.push(stream.indentation())
  else if (kind === 'closer') state.openers.pop()
  if (kind !== 'space' && kind !== 'comment') state.hanging = kind === 'binder' ? stream.indentation() : undefined
  if (image === 'do' || image === 'end' || image === 'self') return 'keyword'
  return kind === 'name' && /^\p{Lu}/u.test(image) ? 'namespace' : STYLES[kind]
}

export const language = StreamLanguage.define<State>({
  name: 'gab',
  startState: () => ({ openers: [], hanging: undefined, isInRawString: false, previous: undefined }),
  token,
  indent({ openers, hanging, isInRawString }, line, { unit }) {
    if (isInRawString) return null
    const outer = openers.at(-1)
    const kind = line === '' ? undefined : pieceAt(line, 0, undefined).kind
    if (kind === 'closer') return outer ?? 0
    if (hanging !== undefined) return hanging + unit
    // A line that starts with a send continues the previous line, so it is indented one more level.
    return (outer === undefined ? 0 : outer + unit) + (kind === 'send' || kind === 'operator' ? unit : 0)
  },
  languageData: {
    commentTokens: { line: '#' },
    closeBrackets: { brackets: ['(', '[', '{', "'", '"'] },
    indentOnInput: /^\s*(?:[)\]}.]|end.?)$/,
    wordChars: '\\',
  },
})
