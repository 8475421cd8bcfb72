/**
 * `base` with some members replaced, for a wrapper that passes on all else, optional members too. `base` may be a class
 * with private fields, so its methods keep their `this`.
 */
export function overlay<Base extends object>(base: Base, members: Partial<Base>): Base {
  return new Proxy(members as Base, {
    get(own, name) {
      const value: unknown = Reflect.get(name in own ? own : base, name)
      return typeof value === 'function' && !(name in own) ? value.bind(base) : value
    },
    has: (own, name) => name in own || name in base,
  })
}
