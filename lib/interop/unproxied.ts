// Vue's `ref` and `reactive` wrap plain objects and instances in proxies, through which private fields and identity
// do not work. They leave alone what has a tag of its own, as the platform's classes do, or the mark that `markRaw` sets.

export function keepUnproxied(tag: string, ...classes: { readonly prototype: object }[]): void {
  for (const { prototype } of classes)
    Object.defineProperties(prototype, {
      [Symbol.toStringTag]: { value: tag, configurable: true },
      __v_skip: { value: true },
    })
}
