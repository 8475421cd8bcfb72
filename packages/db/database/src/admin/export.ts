import { encodeCar } from '@hashloom/car'
import { walk } from '@hashloom/dag'
import { ByteSet } from '@hashloom/dag/internal'
import { cidToHash, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type Block,
  type BlockSession,
  type DatastoreReader,
  HashloomError,
  type Repository,
} from '@hashloom/interface'
import { checkProtection } from '@hashloom/protection'
import { keptRecords } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import { parseAddress } from '../address.ts'
import { catalogRecord } from '../catalog.ts'
import { checkedBlock } from '../log/entries.ts'
import { headOrders } from '../log/frontier.ts'
import { hashOfOrder, KEPT, prefixOf } from '../storage/layout.ts'
import { storedRows } from '../storage/rows.ts'

/** As many as fit in a CAR's header, twice over. */
const MAX_HEADS = 10_000

export interface ExportOptions extends AbortOptions {
  /** With `false`, what the values link to is left out. */
  readonly links?: boolean | undefined
  /** Fetches linked content that is not in the repository. Without it, such an export fails and names the block. */
  readonly session?: ((root: CID) => BlockSession) | undefined
}

/**
 * A database as a version 1 CAR, as it is at one moment. The roots are the manifest and the heads. The entries come
 * last, parents first, so a file that is cut short lacks a root.
 */
export async function* exportDatabase(
  repository: Repository,
  address: string,
  options: ExportOptions = {},
): AsyncGenerator<Uint8Array> {
  checkProtection('export', options)
  const { hash, path } = parseAddress(address)
  const snapshot = await repository.datastore.snapshot(options)
  try {
    const record = await catalogRecord(snapshot, path)
    if (record === undefined) throw new HashloomError('ERR_NOT_FOUND', `${path} is not in this repository`)
    const owners = [...record.uses, path]
    const roots = [hash]
    for (const owner of owners.toReversed()) {
      for (const order of await headOrders(storedRows(snapshot, prefixOf(owner)), MAX_HEADS))
        roots.push(hashOfOrder(order))
    }
    yield* encodeCar(roots.map(hashToCid), blocksOf(repository, snapshot, owners, options))
  } finally {
    snapshot.release()
  }
}

async function* blocksOf(
  { blocks }: Repository,
  snapshot: DatastoreReader,
  owners: readonly string[],
  { links = true, session, signal }: ExportOptions,
): AsyncGenerator<Block> {
  const seen = new ByteSet()
  for (const owner of owners) {
    for await (const { name, direct, recursive } of keptRecords(snapshot, { owner, signal })) {
      if (name.startsWith(KEPT.derived)) continue
      for (const cid of direct) yield { cid, bytes: await checkedBlock(blocks, cidToHash(cid), { signal }) }
      for (const root of links ? recursive : []) {
        if (seen.has(root.bytes)) continue
        const source = session?.(root)
        try {
          yield* walk(source ?? blocks, [root], { seen, signal })
        } finally {
          source?.close()
        }
      }
    }
  }
}
