import type { Location } from './packs/location.ts'
import type { State } from './state.ts'
import { locationPage } from './tables/block-table.ts'
import type { Tables } from './tables/tables.ts'

type Row = readonly [key: string, location: Location]

/** Pages that list once each block that is there throughout. Each page is up to date when it is made. */
export function* blockPages({ state, tables }: { readonly state: State; readonly tables: Tables }): Generator<Row[]> {
  state.refresh()
  const recent = new Set(state.recent.blocks.keys())
  const current = (keys: readonly string[]): Row[] =>
    keys.flatMap((key) => {
      const location = state.locate(key)
      return location === undefined ? [] : [[key, location] as const]
    })
  for (const keys = [...recent]; keys.length > 0; state.refresh()) yield current(keys.splice(-512))
  for (let after: string | undefined; ; state.refresh()) {
    const page = locationPage(tables.blocks, after)
    if (page.length === 0) return
    after = page.at(-1)![0]
    yield page.flatMap((row) => {
      if (recent.has(row[0])) return []
      return state.recent.blocks.has(row[0]) ? current([row[0]]) : [row]
    })
  }
}
