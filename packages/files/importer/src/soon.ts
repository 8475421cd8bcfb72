/** A value, or its promise. Hashing is synchronous in Node, and a promise for each small block would cost as much. */
export type Soon<T> = T | Promise<T>

export function andThen<T, U>(value: Soon<T>, next: (value: T) => Soon<U>): Soon<U> {
  return value instanceof Promise ? handled(value.then(next)) : next(value)
}

export function all<T>(values: readonly Soon<T>[]): Soon<T[]> {
  return values.some((value) => value instanceof Promise) ? handled(Promise.all(values)) : (values as T[])
}

/** For a promise that is awaited much later, or never if something else fails first. */
export function handled<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {})
  return promise
}
