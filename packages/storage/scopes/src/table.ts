import {
  type AbortOptions,
  type Block,
  type Change,
  type Condition,
  type DatastoreReader,
  HashloomError,
  type Repository,
} from '@hashloom/interface'
import { listedCid } from '@hashloom/repository'
import { fromHex, fromString, toHex, toString as toText } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { databaseOf } from './entries.ts'

/** What scopes are kept in. */
export type Stores = Pick<Repository, 'blocks' | 'datastore'>

/** A row comes just before its block. One this old whose block is absent belongs to no write that is under way. */
const SETTLED_MS = 86_400_000
const NOTHING = new Uint8Array(0)

/** Holds the time at which it was written, with some random letters, and then the block's scopes, one to a line. */
const BLOCK_ROWS = 'scope/'
const blockRow = (cid: CID): string => `${BLOCK_ROWS}${toHex(cid.multihash.bytes)}`
/** It outlasts the database, whose entries stay in the store until the next collection. */
const scopeRow = (scope: string): string => `scopes/${scope}`

const linesOf = (row: Uint8Array | undefined): string[] => (row ? toText(row).split('\n').slice(1) : [])

/** Whether this repository has ever stored anything in `scope`. */
export async function isScope(datastore: DatastoreReader, scope: string, options?: AbortOptions): Promise<boolean> {
  return (await datastore.get(scopeRow(scope), options)) !== undefined
}

/** Whether it has ever stored anything in any scope. */
export async function hasScopes(datastore: DatastoreReader, options?: AbortOptions): Promise<boolean> {
  for await (const _ of datastore.range({ prefix: scopeRow(''), limit: 1 }, options)) return true
  return false
}

/** Takes those of these blocks that are in a scope out of it. */
export async function publish({ datastore }: Stores, cids: readonly CID[], options?: AbortOptions): Promise<void> {
  const rows = await Promise.all(cids.map((cid) => datastore.get(blockRow(cid), options)))
  const changes = cids.filter((_, index) => rows[index] !== undefined).map(makePublic)
  if (changes.length > 0) await datastore.commit({ changes }, options)
}

/** The scopes of a block, or none if it is public or unknown. */
export async function scopesOf({ blocks, datastore }: Stores, cid: CID, options?: AbortOptions): Promise<string[]> {
  // One that is damaged is still known by its row.
  const bytes = (await blocks.has(cid, options)) ? await blocks.get(cid, options).catch(() => undefined) : undefined
  return scopesOfBlock(datastore, { cid, bytes }, options)
}

export async function scopesOfBlock(
  datastore: DatastoreReader,
  { cid, bytes }: { readonly cid: CID; readonly bytes?: Uint8Array | undefined },
  options?: AbortOptions,
): Promise<string[]> {
  const database = bytes && databaseOf(bytes)
  if (database === undefined) return linesOf(await datastore.get(blockRow(cid), options))
  return (await isScope(datastore, database, options)) ? [database] : []
}

/** The change that takes a block out of its scopes. Commit it only together with the block's bytes. */
export function makePublic(cid: CID): Change {
  return { key: blockRow(cid), value: undefined }
}

/**
 * Makes `scope` known, so that the entries of the database with that address are private. `own` are blocks that can
 * belong to nothing else, such as its manifest: they are put in the scope even if they are stored already.
 */
export async function declareScope(repository: Stores, scope: string, own: readonly CID[] = []): Promise<void> {
  if (repository.blocks.exposed) {
    const reason = 'this block store gives its blocks to anybody who asks, as that of a Kubo does'
    throw new HashloomError('ERR_UNSUPPORTED', `${scope} is private, and cannot be stored here: ${reason}`)
  }
  if (!(await isScope(repository.datastore, scope))) {
    await repository.datastore.commit({ changes: [{ key: scopeRow(scope), value: NOTHING }] })
  }
  await addRows(repository, scope, own, true)
}

/**
 * Puts blocks in a scope, before they are stored. One that is public here stays so: otherwise any member could hide a
 * server's public content by sending it again.
 */
export async function claim(
  stores: Stores,
  scope: string,
  blocks: readonly Block[],
  options?: AbortOptions,
): Promise<void> {
  const cids = blocks.filter(({ bytes }) => databaseOf(bytes) === undefined).map(({ cid }) => cid)
  for (const { cid, key, value } of await addRows(stores, scope, cids, false, options)) {
    // Whoever stores a block in a scope changes its row first. So under an unchanged row it was stored in public.
    if (await stores.blocks.has(cid, options)) {
      await stores.datastore.commit({ conditions: [{ key, value }], changes: [makePublic(cid)] }, options)
    }
  }
}

/** Resolves to the rows that are new. */
async function addRows(
  { blocks, datastore }: Stores,
  scope: string,
  cids: readonly CID[],
  evenIfPublic: boolean,
  options?: AbortOptions,
): Promise<(Change & { readonly cid: CID })[]> {
  for (;;) {
    const conditions: Condition[] = []
    const changes: (Change & { readonly cid: CID })[] = []
    const look = async (cid: CID): Promise<void> => {
      // In this order: a private block's row comes first, so a block that is there with no row after it is public.
      const stored = await blocks.has(cid, options)
      const key = blockRow(cid)
      const row = await datastore.get(key, options)
      const scopes = linesOf(row)
      if (stored && (row === undefined ? !evenIfPublic : scopes.includes(scope))) return
      const stamp = `${Date.now()} ${Math.random().toString(36).slice(2, 10)}`
      conditions.push({ key, value: row })
      changes.push({ cid, key, value: fromString([stamp, ...new Set([...scopes, scope])].join('\n')) })
    }
    await Promise.all(cids.map(look))
    if (changes.length === 0 || (await datastore.commit({ conditions, changes }, options))) {
      return changes.filter((_, index) => conditions[index]!.value === undefined)
    }
  }
}

/** Removes the rows of blocks that have been collected. */
export async function forgetAbsent({ blocks, datastore }: Stores, options?: AbortOptions): Promise<void> {
  const rows: Condition[] = []
  // If one of them has been written again meanwhile, the others wait for the next time.
  const remove = (): Promise<boolean> =>
    datastore.commit(
      { changes: rows.map(({ key }) => ({ key, value: undefined })), conditions: rows.splice(0) },
      options,
    )
  for await (const row of datastore.range({ prefix: BLOCK_ROWS }, options)) {
    if (Number.parseInt(toText(row.value), 10) > Date.now() - SETTLED_MS) continue
    if (await blocks.has(listedCid(fromHex(row.key.slice(BLOCK_ROWS.length))), options)) continue
    if (rows.push(row) >= 1000) await remove()
  }
  if (rows.length > 0) await remove()
}
