import { type CodecOptions, linksOf, traverse, type Visited } from '@hashloom/dag'
import type { AbortOptions, Block, BlockReader, Lease } from '@hashloom/interface'
import { blockKey, blockNotFound } from '@hashloom/repository'
import { batched } from '@hashloom/tasks'
import type { CID } from 'multiformats/cid'
import { RAW } from './reach.ts'
import { Scout } from './scout.ts'

/** What `holdDag` takes. */
export interface HoldOptions extends CodecOptions, AbortOptions {
  /** With false, the root alone is held. */
  readonly recursive: boolean
  /** For blocks that are not stored. */
  readonly remote: BlockReader | undefined
  /** A root that stays pinned until the caller's commit. What it visibly shares with the new one is passed over. */
  readonly base?: CID | undefined
  /** Links that are not followed. */
  readonly skip?: ((cid: CID) => boolean) | undefined
  /** Hears how many blocks have been held so far. */
  readonly onProgress?: ((blocks: number) => void) | undefined
}

/** Brings every block under `root` into the lease, or fails. Raw blocks that are stored already are not read. */
export async function holdDag(lease: Lease, root: CID, options: HoldOptions): Promise<void> {
  const { recursive, remote, base, signal } = options
  const absent = new Set<string>()
  /** For a block still to be visited, the one under `base` whose place it has taken. */
  const replaces = new Map<string, CID>(base && [[keyOf(root), base]])
  /** What the walk or the scout has asked for, until it has come. A failure stays, so that it is waited for once. */
  const coming = new Map<string, Promise<Uint8Array>>()
  const lacking = (cids: readonly CID[]): Promise<CID[]> =>
    lease.adopt(
      cids.filter((cid) => !options.skip?.(cid)),
      { signal },
    )
  const store = batched((blocks: Block[]) => lease.putMany(blocks, { signal }))
  const scout = new Scout({ lacking, fetch }, signal)

  async function adopt(cids: readonly CID[], abort: AbortOptions): Promise<void> {
    if (cids.length > 0) for (const cid of await lease.adopt(cids, abort)) absent.add(blockKey(cid))
  }

  async function download(cid: CID, abort: AbortOptions): Promise<Uint8Array> {
    if (remote === undefined) throw blockNotFound(cid)
    const bytes = await remote.get(cid, abort)
    await store({ cid, bytes })
    absent.delete(blockKey(cid))
    if (recursive) await scout.saw({ cid, bytes })
    coming.delete(blockKey(cid))
    return bytes
  }

  function fetch(cid: CID, abort: AbortOptions): Promise<Uint8Array> {
    const bytes = coming.get(blockKey(cid)) ?? download(cid, abort)
    coming.set(blockKey(cid), bytes)
    return bytes
  }

  async function withoutShared(links: CID[], old: CID | undefined, abort: AbortOptions): Promise<CID[]> {
    if (old === undefined || old.code === RAW) return links
    const before = linksOf({ cid: old, bytes: await lease.get(old, abort) }, options)
    const fresh = without(links, before)
    for (const [index, gone] of without(before, links).slice(0, fresh.length).entries())
      replaces.set(keyOf(fresh[index]!), gone)
    return fresh
  }

  async function follow(block: Block): Promise<CID[]> {
    const old = replaces.size > 0 ? replaces.get(keyOf(block.cid)) : undefined
    const links = (await withoutShared(linksOf(block, options), old, { signal })).filter((cid) => !options.skip?.(cid))
    await adopt(links, { signal })
    return links
  }

  async function visit(cid: CID, abort: AbortOptions): Promise<Visited> {
    const fetched = absent.size > 0 && absent.has(blockKey(cid)) ? await fetch(cid, abort) : undefined
    if (!recursive || cid.code === RAW) return { links: [] }
    const bytes = fetched ?? (await lease.get(cid, abort))
    return { bytes, links: () => follow({ cid, bytes }) }
  }

  try {
    await adopt([root], { signal })
    let count = 0
    for await (const _ of traverse([root], visit, { signal, readAhead: 32 })) {
      count++
      options.onProgress?.(count)
    }
  } finally {
    await scout.end()
  }
}

function keyOf(cid: CID): string {
  return `${cid.code}/${blockKey(cid)}`
}

function without(cids: readonly CID[], others: readonly CID[]): CID[] {
  const excluded = new Set(others.map(keyOf))
  return cids.filter((cid) => !excluded.has(keyOf(cid)))
}
