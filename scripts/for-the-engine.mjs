// Changes to the bundle that alter nothing but how well V8 runs it. spec/built runs every language case on the result.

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

const CREATE_LIST = 'Object.create(ListPrototype)'

/** `Object.create` leaves room for four fields, and a List has nine. From a constructor it gets them all at once. */
export const constructLists = {
  name: 'construct-lists',
  transform(code, id) {
    if (!/node_modules[\\/]immutable[\\/]/.test(id)) return null
    if (!code.includes(CREATE_LIST)) throw new Error(`${id} no longer has ${CREATE_LIST}`)
    // The length stays, and so the source map does.
    const changed = code.replace(CREATE_LIST, 'new BlankList()'.padEnd(CREATE_LIST.length))
    return { code: `${changed}\nfunction BlankList() {}\nBlankList.prototype = ListPrototype;\n`, map: null }
  },
}
