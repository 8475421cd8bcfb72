type Listener<Args extends unknown[]> = (...args: Args) => unknown

/** The part of Node's EventEmitter that `events.once` needs, for browsers too. An `error` nobody hears is no crash. */
export interface Events<Map extends { [Name in keyof Map]: unknown[] }> {
  /** Calls `listener` at each such event. */
  on<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): this
  /** Calls `listener` at the next such event only. */
  once<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): this
  /** Removes a listener. One that was added twice has to be removed twice. */
  off<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): this
  /** The same as `off`. */
  removeListener<Name extends keyof Map>(name: Name, listener: Listener<Map[Name]>): this
  /** How many listeners the event has. */
  listenerCount(name: keyof Map): number
}

interface Registration {
  readonly listener: Listener<never>
  readonly once: boolean
}

export class Emitter<Names extends { [Name in keyof Names]: unknown[] } & { error: [Error] }> implements Events<Names> {
  readonly #listeners = new Map<keyof Names, readonly Registration[]>()
  readonly #listened: (name: keyof Names) => void

  constructor(listened: (name: keyof Names) => void) {
    this.#listened = listened
  }

  on<Name extends keyof Names>(name: Name, listener: Listener<Names[Name]>): this {
    return this.#add(name, { listener, once: false })
  }

  once<Name extends keyof Names>(name: Name, listener: Listener<Names[Name]>): this {
    return this.#add(name, { listener, once: true })
  }

  off<Name extends keyof Names>(name: Name, listener: Listener<Names[Name]>): this {
    const registrations = this.#listeners.get(name) ?? []
    const index = registrations.findLastIndex((registration) => registration.listener === listener)
    if (index >= 0) this.#listeners.set(name, registrations.toSpliced(index, 1))
    return this
  }

  removeListener<Name extends keyof Names>(name: Name, listener: Listener<Names[Name]>): this {
    return this.off(name, listener)
  }

  listenerCount(name: keyof Names): number {
    return this.#listeners.get(name)?.length ?? 0
  }

  /** A listener that throws stops neither the others nor the commit: its error is an `error` event, or else uncaught. */
  emit<Name extends keyof Names>(name: Name, ...args: Names[Name]): void {
    for (const registration of this.#listeners.get(name) ?? []) {
      const listener = registration.listener as Listener<Names[Name]>
      if (registration.once) this.off(name, listener)
      try {
        listener(...args)
      } catch (error) {
        if (name !== 'error' && this.listenerCount('error') > 0) this.emit('error', ...([error] as Names['error']))
        else void Promise.reject(error)
      }
    }
  }

  #add(name: keyof Names, registration: Registration): this {
    this.#listeners.set(name, [...(this.#listeners.get(name) ?? []), registration])
    this.#listened(name)
    return this
  }
}
