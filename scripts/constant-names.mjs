// A change to the bundle of our own code, which alters nothing but how well V8 runs it.
// spec/built runs the language cases on the result.

import MagicString from 'magic-string'

/**
 * At the top of an ES module, V8 takes only a `const` that is not exported for a constant. Any other name is read and
 * checked at each use, even by optimised code. So the core's functions and classes become `const`, and it exports copies.
 */
export const constantNames = {
  name: 'constant-names',
  renderChunk(code, { name }, { format }) {
    if (name !== 'core' || format !== 'es') return null
    const text = new MagicString(code)
    for (const node of this.parse(code).body) {
      if (node.type === 'FunctionDeclaration') {
        text.prependRight(node.start, `const ${node.id.name} = `).remove(node.id.start, node.id.end)
        text.appendLeft(node.end, ';\n')
        // A declaration could be called from above it.
        if (node.start > 0) text.move(node.start, node.end, 0)
      } else if (node.kind === 'var' && node.declarations.every(({ init }) => init?.type === 'ClassExpression')) {
        text.update(node.start, node.start + 'var'.length, 'const')
      } else if (node.type === 'ExportNamedDeclaration') {
        const names = node.specifiers.map(({ local, exported }) => [local.name, `${exported.name}$copy`, exported.name])
        const copies = names.map(([local, copy]) => `${copy} = ${local}`).join(', ')
        const exported = names.map(([, copy, as]) => `${copy} as ${as}`).join(', ')
        text.update(node.start, node.end, `const ${copies};\nexport { ${exported} };`)
      }
    }
    return { code: text.toString(), map: text.generateMap({ hires: 'boundary' }) }
  },
}
