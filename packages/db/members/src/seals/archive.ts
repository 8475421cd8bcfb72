// A replica that wants all history may fall behind a seal whose entries no peer has any more. To go on it has to start
// from that seal, and it keeps the entries that it had in a tree beside it.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { decodeEntry, decryptPayload, hashToCid } from '@hashloom/entry'
import type { AbortOptions, Cut, Lease, Operation } from '@hashloom/interface'
import { hashOfOrder } from '@hashloom/log/stored'
import { createTree, type Edit, openTree } from '@hashloom/tree'
import type { CID } from 'multiformats/cid'
import { headerOf } from '../keys/epoch.ts'
import { type BaseValue, readingCipher, type SealedBase } from './base.ts'
import type { Context } from './context.ts'

/** An entry that a seal has dropped from the log, and that this replica has kept. */
export interface ArchivedEntry {
  /** Its hash. */
  readonly hash: string
  /** The id of its writer. */
  readonly author: string
  /** Its Lamport time. */
  readonly time: number
  /** Decrypted. Undefined if this device has no key for it. */
  readonly operation: Operation | undefined
}

const archiveOf = (cut: Cut | undefined): CID | null => (cut?.base as BaseValue | undefined)?.archive ?? null

/** Adds the entries that `base` would drop to the archive of `cut`. */
export async function extendArchive(
  { view, core }: Context,
  cut: Cut | undefined,
  base: SealedBase,
  { lease, signal }: { readonly lease: Lease } & AbortOptions,
): Promise<CID | null> {
  const [old, options] = [archiveOf(cut), { salt: core.address, signal }]
  const orders: string[] = []
  for await (const { key } of view.log.inOrder({}, { signal })) orders.push(key)
  let any = false
  async function* edits(): AsyncGenerator<Edit> {
    for (const order of orders) {
      if (!(await base.dropped(hashOfOrder(order)))) continue
      const { hash, author, ciphertext } = await view.log.load(hashOfOrder(order))
      const links = [hashToCid(hash), ...((ciphertext && headerOf(ciphertext)?.links) ?? [])]
      any = true
      yield { key: new TextEncoder().encode(order), value: encodeValue(author), links }
    }
  }
  const tree = await (old ? await openTree(lease, old, options) : await createTree(lease, options)).update(
    edits(),
    lease,
  )
  return any ? tree.cid : old
}

/** Oldest first. */
export async function* archived(
  { log, history, core }: Context,
  options?: AbortOptions,
): AsyncGenerator<ArchivedEntry> {
  const { blocks } = history.repository
  const [root, cipher] = [archiveOf(await log.current(options)), readingCipher(core)]
  if (root === null) return
  for await (const { value, links } of (await openTree(blocks, root, options)).range(options)) {
    const { hash, clock, payload } = await decodeEntry(await blocks.get(links[0]!, options))
    const operation = cipher ? await decryptPayload(payload, cipher).catch(() => undefined) : payload
    yield {
      hash,
      author: decodeValue(value) as string,
      time: clock.time,
      operation: operation as Operation | undefined,
    }
  }
}
