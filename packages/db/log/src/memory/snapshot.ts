import { decodeValue, encodeValue, hashBlock, isHash } from '@hashloom/entry'
import { type AbortOptions, type BlockReader, type BlockWriter, HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'

/** All that it takes to load a log from a block store. */
export interface LogJson {
  /** The id that its entries are signed with. */
  readonly id: string
  /** Hashes, newest first. */
  readonly heads: readonly string[]
}

const PAGE = 1024

/**
 * Entries name each other by text, which pins and exports do not follow. So the root also has real links, through
 * pages, to `cids`. Given oldest first, the full pages stay the same as the log grows.
 */
export async function saveSnapshot(
  blocks: BlockWriter,
  json: LogJson,
  cids: readonly CID[],
  options: AbortOptions,
): Promise<CID> {
  const pages = []
  for (let start = 0; start < cids.length; start += PAGE) {
    pages.push(await hashBlock(encodeValue(cids.slice(start, start + PAGE))))
  }
  const root = await hashBlock(encodeValue({ ...json, blocks: pages.map(({ cid }) => cid) }, { name: 'the saved log' }))
  await blocks.putMany([...pages, root], options)
  return root.cid
}

export function isLogJson(value: unknown): value is LogJson {
  const { id, heads } = (value ?? {}) as Partial<LogJson>
  return typeof id === 'string' && id !== '' && Array.isArray(heads) && heads.every(isHash)
}

export async function readSnapshot(blocks: BlockReader, root: CID | string, options: AbortOptions): Promise<LogJson> {
  let cid: CID
  try {
    cid = CID.asCID(root) ?? CID.parse(root as string)
  } catch (cause) {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(root)} is not a CID`, { cause })
  }
  const bytes = await blocks.get(cid, { signal: options.signal })
  const json = decodeValue(bytes, { name: `block ${cid}` })
  if (!isLogJson(json)) throw new HashloomError('ERR_INVALID', `block ${cid} is not a saved log`)
  if ((await hashBlock(bytes)).cid.equals(cid)) return json
  throw new HashloomError('ERR_CORRUPT', `the block stored for ${cid} has another hash`)
}
