import { type CodecOptions, linksOf, traverse } from '@hashloom/dag'
import type { AbortOptions, BlockReader, Lease } from '@hashloom/interface'
import { blockKey, blockNotFound } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { RAW } from './reach.ts'

export interface HoldOptions extends CodecOptions, AbortOptions {
  readonly recursive: boolean
  /** For blocks that are not stored. */
  readonly remote: BlockReader | undefined
  /** A root that stays pinned until the caller's commit. What it visibly shares with the new one is passed over. */
  readonly base?: CID | undefined
  readonly onProgress?: ((blocks: number) => void) | undefined
}

/** Brings every block under `root` into the lease, or fails. Raw blocks that are stored already are not read. */
export async function holdDag(lease: Lease, root: CID, options: HoldOptions): Promise<void> {
  const { recursive, remote, base, signal } = options
  const absent = new Set<string>()
  /** For a block still to be visited, the one under `base` whose place it has taken. */
  const replaces = new WeakMap<CID, CID>(base && [[root, base]])

  async function adopt(cids: readonly CID[], abort: AbortOptions): Promise<void> {
    if (cids.length > 0) for (const cid of await lease.adopt(cids, abort)) absent.add(blockKey(cid))
  }

  async function fetch(cid: CID, abort: AbortOptions): Promise<Uint8Array> {
    if (remote === undefined) throw blockNotFound(cid)
    const bytes = await remote.get(cid, abort)
    await lease.putMany([{ cid, bytes }], abort)
    absent.delete(blockKey(cid))
    return bytes
  }

  async function withoutShared(links: CID[], old: CID | undefined, abort: AbortOptions): Promise<CID[]> {
    if (old === undefined || old.code === RAW) return links
    const before = linksOf({ cid: old, bytes: await lease.get(old, abort) }, options)
    const fresh = without(links, before)
    for (const [index, gone] of without(before, links).slice(0, fresh.length).entries())
      replaces.set(fresh[index]!, gone)
    return fresh
  }

  async function visit(cid: CID, abort: AbortOptions): Promise<{ links: CID[] }> {
    const fetched = absent.size > 0 && absent.has(blockKey(cid)) ? await fetch(cid, abort) : undefined
    if (!recursive || cid.code === RAW) return { links: [] }
    const all = linksOf({ cid, bytes: fetched ?? (await lease.get(cid, abort)) }, options)
    const links = await withoutShared(all, replaces.get(cid), abort)
    await adopt(links, abort)
    return { links }
  }

  await adopt([root], { signal })
  let count = 0
  // Visits hold no bytes once they are done, so many can wait on peers at once.
  for await (const _ of traverse([root], visit, { signal, readAhead: 32 })) {
    count++
    options.onProgress?.(count)
  }
}

function without(cids: readonly CID[], others: readonly CID[]): CID[] {
  const key = (cid: CID): string => `${cid.code}/${blockKey(cid)}`
  const excluded = new Set(others.map(key))
  return cids.filter((cid) => !excluded.has(key(cid)))
}
