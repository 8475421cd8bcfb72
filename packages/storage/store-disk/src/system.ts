// The store's own records share the data table with the user's, whose keys start with "d".
import type { DataChange } from './journal/record.ts'
import type { State } from './state.ts'

export function systemText(state: State, name: string): string | undefined {
  const value = state.get(`s/${name}`)
  return value === undefined ? undefined : Buffer.from(value).toString()
}

/** A small map, kept as one record so that it can be read under the lock. */
export function systemMap<T>(state: State, name: string): Record<string, T> {
  return JSON.parse(systemText(state, name) ?? '{}')
}

export function systemChange(name: string, value: unknown): DataChange {
  return [`s/${name}`, Buffer.from(JSON.stringify(value))]
}
