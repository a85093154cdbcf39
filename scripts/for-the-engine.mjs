// Two changes to the bundle that alter nothing but how well V8 runs it. spec/built runs every language case on the result.

/**
 * Each name that an ES module exports lives in a cell, which even optimised code must read and check at every use. The
 * core exports its hottest names to the other entries, so it exports copies, and its own code keeps the constants.
 */
export const exportCopies = {
  name: 'export-copies',
  renderChunk(code, { name }, { format }) {
    if (name !== 'core' || format !== 'es') return null
    const [statement, list] = /export \{([^}]*)\};\s*$/.exec(code)
    const exported = list.split(',').map((item) => item.trim().split(' as '))
    const copies = exported.map(([local]) => `${local}$copy = ${local}`).join(', ')
    const names = exported.map(([local, as = local]) => `${local}$copy as ${as}`).join(', ')
    // Only the end changes, so the source map holds.
    return { code: `${code.slice(0, -statement.length)}const ${copies};\nexport { ${names} };\n`, map: null }
  },
}

const CREATE_LIST = 'Object.create(ListPrototype)'

/** `Object.create` leaves room for four fields, and a List has nine. From a constructor it gets them all at once. */
export const constructLists = {
  name: 'construct-lists',
  transform(code, id) {
    if (!/node_modules[\\/]immutable[\\/]/.test(id)) return null
    if (!code.includes(CREATE_LIST)) throw new Error(`${id} no longer has ${CREATE_LIST}`)
    const changed = code.replace(CREATE_LIST, 'new BlankList()'.padEnd(CREATE_LIST.length))
    return { code: `${changed}\nfunction BlankList() {}\nBlankList.prototype = ListPrototype;\n`, map: null }
  },
}
