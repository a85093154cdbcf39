// Reads each builtin's description from the `define` table that it stands in.
// A comment's `@ours` marks a message that cgab lacks, and `@unlisted` keeps it out of the manual's tables.

import { readdirSync, readFileSync } from 'node:fs'
import ts from 'typescript'

const lib = new URL('../lib/', import.meta.url)

export function describedBuiltins() {
  return readdirSync(lib, { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => `/${file.replaceAll('\\', '/')}`)
    .sort()
    .flatMap((file) => describedIn(file, readFileSync(new URL(`.${file}`, lib), 'utf8')))
}

function describedIn(file, source) {
  const found = []
  const visit = (node) => {
    if (ts.isPropertyAssignment(node) && node.name.text?.includes(' => ')) {
      const signature = node.name.text
      const comment = node.jsDoc?.[0].getText().replace(/^\/\*\*|\*\/$|^\s*\*/gm, '')
      if (!comment) throw new Error(`${signature} in lib${file} needs a comment`)
      found.push({
        file,
        receiver: node.parent.parent.arguments[0].getText(),
        signature,
        text: comment
          .replace(/@ours|@unlisted/g, '')
          .replace(/\s+/g, ' ')
          .trim(),
        isOurs: comment.includes('@ours'),
        isListed: !comment.includes('@unlisted'),
      })
    }
    ts.forEachChild(node, visit)
  }
  visit(ts.createSourceFile(file, source, ts.ScriptTarget.Latest, true))
  return found
}
