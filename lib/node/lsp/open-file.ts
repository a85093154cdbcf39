// A file that the editor has open, with its line endings normalized to `\n`, which changes no line or column number.

import type { Location, Range } from 'vscode-languageserver'
import { TextDocument } from 'vscode-languageserver-textdocument'
import { Document, type Context, type Stretch } from '../../editor/document.js'

export class OpenFile {
  readonly lines: TextDocument
  private analysed: Document | undefined

  constructor(
    { uri, version }: TextDocument,
    text: string,
    readonly context: Context,
  ) {
    this.lines = TextDocument.create(uri, 'gab', version, text.replace(/\r\n?/g, '\n'))
  }

  get document(): Document {
    return (this.analysed ??= new Document(this.lines.getText(), this.context))
  }

  forgetAnalysis(): void {
    this.analysed = undefined
  }

  rangeOf({ from, to }: Stretch): Range {
    return { start: this.lines.positionAt(from), end: this.lines.positionAt(to) }
  }

  locationOf(place: Stretch): Location {
    return { uri: this.lines.uri, range: this.rangeOf(place) }
  }
}
