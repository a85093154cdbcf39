// The functions of Lodash that Chevrotain imports, as it uses them: on arrays and plain objects.
// In the bundle they stand in for lodash-es, which is twenty times their size.

const itemsOf = (collection) => (Array.isArray(collection) ? collection : Object.values(collection ?? {}))

export const { isArray } = Array
export const { assign } = Object
export const isFunction = (value) => typeof value === 'function'
export const isObject = (value) => Object(value) === value
export const isRegExp = (value) => value instanceof RegExp
export const isString = (value) => typeof value === 'string'
export const isUndefined = (value) => value === undefined
export const isEmpty = (collection) => itemsOf(collection).length === 0
export const identity = (value) => value
export const noop = () => {}

export const has = (object, key) => isObject(object) && Object.hasOwn(object, key)
export const keys = (object) => Object.keys(object ?? {})
export const values = (collection) => [...itemsOf(collection)]
export const clone = (value) => (isArray(value) ? [...value] : { ...value })
export const pickBy = (object, test) => Object.fromEntries(Object.entries(object).filter(([, value]) => test(value)))
export const defaults = (object, fallbacks) => ({
  ...fallbacks,
  ...pickBy(object ?? {}, (value) => value !== undefined),
})

export function forEach(collection, visit) {
  for (const [key, item] of isArray(collection) ? collection.entries() : Object.entries(collection ?? {}))
    if (visit(item, key) === false) break
}

export const map = (collection, change) => itemsOf(collection).map(change)
export const flatMap = (collection, change) => itemsOf(collection).flatMap(change)
export const reduce = (collection, add, start) => itemsOf(collection).reduce(add, start)
export const filter = (collection, test) => itemsOf(collection).filter(test)
export const reject = (collection, test) => itemsOf(collection).filter((item) => !test(item))
export const find = (collection, test) => itemsOf(collection).find(test)
export const every = (collection, test) => itemsOf(collection).every(test)
export const some = (collection, test) => itemsOf(collection).some(test)
export const includes = (collection, item) => itemsOf(collection).includes(item)
export const groupBy = (collection, keyOf) =>
  reduce(collection, (groups, item) => ({ ...groups, [keyOf(item)]: [...(groups[keyOf(item)] ?? []), item] }), {})

export const first = (array) => array?.[0]
export const last = (array) => array?.at(-1)
export const indexOf = (array, item) => array.indexOf(item)
export const drop = (array, count = 1) => array.slice(count)
export const dropRight = (array, count = 1) => array.slice(0, Math.max(array.length - count, 0))
export const compact = (array) => array.filter(Boolean)
export const flatten = (array) => array.flat()
export const uniq = (array) => [...new Set(array)]
export const difference = (array, others) => array.filter((item) => !others.includes(item))
export const upperFirst = (text) => text.charAt(0).toUpperCase() + text.slice(1)
