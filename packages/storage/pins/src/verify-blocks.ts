import { verifyBlock } from '@hashloom/hashes'
import { type AbortOptions, type BlockReader, hasCode, messageOf, type Repository } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import { createPacer, inParallel } from '@hashloom/tasks'
import { equals } from 'multiformats/bytes'
import type { CID } from 'multiformats/cid'
import { addKeeper, findKept, type Keeper } from './keepers.ts'
import type { FormatOptions } from './reach.ts'

/** A block that is not as it should be, and what was done about it. */
export interface Damage {
  /** As its keeper names it, or else as a raw CID. */
  readonly cid: CID
  /** `corrupt`: it cannot be read, or does not match its CID. `missing`: it is needed, and is not stored. */
  readonly problem: 'corrupt' | 'missing'
  /** What it belongs to. Empty if it is garbage, or lies below another damaged block. */
  readonly keepers: readonly Keeper[]
  /** `fetched`: a sound copy has taken its place. `dropped`: it was deleted. */
  readonly outcome: 'left' | 'fetched' | 'dropped'
  /** Why it could not be fetched, if that was tried. */
  readonly reason?: string | undefined
}

/** What `verifyBlocks` has found. */
export interface BlockReport {
  /** How many stored blocks were hashed. */
  readonly checked: number
  /** Blocks whose hash function is not known here. */
  readonly unchecked: number
  /** Empty if all is well. It also lists what has been repaired. */
  readonly damage: readonly Damage[]
}

/** Whether and how damage is repaired. By default it is only reported. */
export interface VerifyOptions extends FormatOptions, AbortOptions {
  /** Where to get damaged blocks again. It must not read this repository. What it gives is hashed. */
  readonly source?: BlockReader | undefined
  /** In place of `source`, where that depends on whose block it is. With undefined the block is not sought. */
  sourceFor?(damage: Damage): Promise<BlockReader | undefined>
  /** Milliseconds to wait for each block from `source`. The default is 30,000, and 0 means no limit. */
  readonly timeout?: number | undefined
  /** Deletes the corrupt blocks that were not replaced. */
  readonly drop?: boolean | undefined
  /** Hears how many blocks have been read so far. */
  readonly onProgress?: ((blocks: number) => void) | undefined
}

/** Hashes every stored block, and looks for every block that a pin or a database cannot do without. */
export async function verifyBlocks(repository: Repository, options: VerifyOptions = {}): Promise<BlockReport> {
  const { corrupt, ...counts } = await hashAll(repository, options)
  const damage = new Map<string, Damage>()
  // A block that has been fetched again may lead to more that are missing, or show whose others are.
  for (let progressed = true; progressed; ) {
    progressed = false
    const found = await findDamage(repository, corrupt, options)
    await eachOf(found, options, async (each, signal) => {
      const key = blockKey(each.cid)
      const earlier = damage.get(key)
      const result =
        earlier === undefined ? await refetch(repository, each, { ...options, signal }) : { ...earlier, ...pick(each) }
      damage.set(key, result)
      if (earlier !== undefined || result.outcome !== 'fetched') return
      corrupt.delete(key)
      progressed = true
    })
  }
  for (const [key, cid] of options.drop ? corrupt : []) {
    await repository.blocks.delete(cid, { signal: options.signal })
    damage.set(key, { ...damage.get(key)!, outcome: 'dropped' })
  }
  return { ...counts, damage: [...damage.values()] }
}

function pick({ cid, keepers }: Damage): Pick<Damage, 'cid' | 'keepers'> {
  return { cid, keepers }
}

async function hashAll({ blocks }: Repository, { hashers, signal, onProgress }: VerifyOptions) {
  const result = { checked: 0, unchecked: 0, corrupt: new Map<string, CID>() }
  await eachOf(blocks.cids({ signal }), { signal }, async (cid, signal) => {
    try {
      await verifyBlock({ cid, bytes: await blocks.get(cid, { signal }) }, hashers)
    } catch (error) {
      if (hasCode(error, 'ERR_INVALID')) return void result.unchecked++
      // Collected since it was listed.
      if (hasCode(error, 'ERR_NOT_FOUND')) return
      if (!hasCode(error, 'ERR_CORRUPT')) throw error
      result.corrupt.set(blockKey(cid), cid)
    }
    result.checked++
    onProgress?.(result.checked)
  })
  return result
}

async function findDamage(
  repository: Repository,
  corrupt: Map<string, CID>,
  options: VerifyOptions,
): Promise<Damage[]> {
  const isDamaged = async (cid: CID, required: boolean): Promise<boolean> =>
    corrupt.has(blockKey(cid)) || (required && !(await repository.blocks.has(cid, { signal: options.signal })))

  const suspects = new Set<string>()
  for await (const { cid } of findKept(repository, isDamaged, options)) suspects.add(blockKey(cid))
  const found = new Map<string, Damage & { keepers: Keeper[] }>()
  if (suspects.size > 0) {
    // Again, from the records as they are now: the first look may have raced with an unpinning and a collection.
    const stillDamaged = (cid: CID, required: boolean) => suspects.has(blockKey(cid)) && isDamaged(cid, required)
    for await (const { cid, keeper } of findKept(repository, stillDamaged, options)) {
      const key = blockKey(cid)
      const problem = corrupt.has(key) ? 'corrupt' : 'missing'
      if (!found.has(key)) found.set(key, { cid, problem, keepers: [], outcome: 'left' })
      addKeeper(found.get(key)!.keepers, keeper)
    }
  }
  for (const [key, cid] of corrupt) {
    if (!found.has(key)) found.set(key, { cid, problem: 'corrupt', keepers: [], outcome: 'left' })
  }
  return [...found.values()]
}

async function refetch({ blocks }: Repository, damage: Damage, options: VerifyOptions): Promise<Damage> {
  const { timeout = 30_000, signal, hashers } = options
  const source = options.sourceFor ? await options.sourceFor(damage) : options.source
  if (source === undefined) return damage
  const { cid } = damage
  const attempt = new AbortController()
  const forward = (): void => attempt.abort(signal?.reason)
  const expire = (): void => attempt.abort(new Error(`no peer sent it within ${timeout} ms`))
  const timer = timeout > 0 ? setTimeout(expire, timeout) : undefined
  signal?.addEventListener('abort', forward)
  let bytes: Uint8Array
  try {
    signal?.throwIfAborted()
    bytes = await source.get(cid, { signal: attempt.signal })
    await verifyBlock({ cid, bytes }, hashers)
  } catch (error) {
    signal?.throwIfAborted()
    return { ...damage, reason: messageOf(error) }
  } finally {
    clearTimeout(timer)
    signal?.removeEventListener('abort', forward)
  }
  await blocks.put(cid, bytes)
  if (!(await holds(blocks, cid, bytes))) {
    // Some stores do not write a block that they believe they have.
    await blocks.delete(cid)
    await blocks.put(cid, bytes)
  }
  return { ...damage, outcome: 'fetched' }
}

async function holds(blocks: BlockReader, cid: CID, bytes: Uint8Array): Promise<boolean> {
  try {
    return equals(await blocks.get(cid), bytes)
  } catch (error) {
    if (hasCode(error, 'ERR_CORRUPT')) return false
    throw error
  }
}

/** A local store answers without letting the event loop run, so the work is paced. */
function eachOf<T>(
  items: Iterable<T> | AsyncIterable<T>,
  { signal }: AbortOptions,
  work: (item: T, signal: AbortSignal | undefined) => Promise<void>,
): Promise<void> {
  const pace = createPacer()
  return inParallel(items, (item, own) => work(item, own.signal).then(pace), { signal })
}
