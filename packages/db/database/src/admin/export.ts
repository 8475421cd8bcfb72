import { ByteSet } from '@hashloom/byte-set'
import { encodeCar } from '@hashloom/car'
import { walk } from '@hashloom/dag'
import { cidToHash, hashToCid } from '@hashloom/entry'
import {
  type AbortOptions,
  type Block,
  type BlockSession,
  type DatastoreReader,
  HashloomError,
  type Repository,
} from '@hashloom/interface'
import { checkedBlock, inspectLog } from '@hashloom/log/stored'
import { linkedBlocks } from '@hashloom/pins'
import { checkProtection } from '@hashloom/protection'
import type { CID } from 'multiformats/cid'
import { parseAddress } from '../manifest/address.ts'
import { catalogRecord } from '../manifest/catalog.ts'
import { sessionsOf } from '../opening/sessions.ts'

/** As many as fit in a CAR's header, twice over. */
const MAX_HEADS = 10_000

/** The kept record of a compacted log that has its trees. */
const CUT = '00'
const DAG_CBOR = 0x71

/** What `exportDatabase` takes. */
export interface ExportOptions extends AbortOptions {
  /** With `false`, what the values link to is left out. */
  readonly links?: boolean | undefined
  /** Fetches linked content that is not in the repository. Without it, such an export fails and names the block. */
  readonly session?: ((root: CID) => BlockSession) | undefined
  /** The same for the private database `scope`, for which `session` is never used. */
  readonly scopedSession?: ((root: CID, scope: string) => BlockSession) | undefined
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
    for (const owner of owners.toReversed()) roots.push(...(await inspectLog(snapshot, owner).heads(MAX_HEADS)))
    yield* encodeCar(
      roots.map(hashToCid),
      blocksOf(repository, snapshot, owners, await sessionsOf(repository, path, options), options),
    )
  } finally {
    snapshot.release()
  }
}

async function* blocksOf(
  repository: Repository,
  snapshot: DatastoreReader,
  owners: readonly string[],
  session: (root: CID) => BlockSession,
  { links = true, signal }: ExportOptions,
): AsyncGenerator<Block> {
  const { blocks } = repository
  const seen = new ByteSet()
  for (const owner of owners) {
    for await (const { name, direct, recursive } of inspectLog(snapshot, owner).kept({ signal })) {
      for (const cid of direct) yield { cid, bytes: await checkedBlock(blocks, cidToHash(cid), { signal }) }
      if (!links && name === CUT) yield* treesOf(repository, recursive, { signal })
      for (const root of links ? recursive : []) {
        if (seen.has(root.bytes)) continue
        const source = session(root)
        try {
          yield* walk(source, [root], { seen, signal })
        } finally {
          source.close()
        }
      }
    }
  }
}

/** A compacted database is nothing without its trees, which are DAG-CBOR. The files that they link to are not. */
async function* treesOf(repository: Repository, roots: readonly CID[], options: AbortOptions): AsyncGenerator<Block> {
  for await (const cid of linkedBlocks(repository, roots, options)) {
    if (cid.code !== DAG_CBOR || !(await repository.blocks.has(cid, options))) continue
    yield { cid, bytes: await repository.blocks.get(cid, options) }
  }
}
