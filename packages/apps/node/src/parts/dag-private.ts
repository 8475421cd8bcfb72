import { decodeValue } from '@hashloom/cbor'
import { type Block, HashloomError } from '@hashloom/interface'
import { base58btc } from 'multiformats/bases/base58'
import type { CID } from 'multiformats/cid'
import { MEMBERS } from './members.ts'

const DAG_CBOR = 0x71

function decoded(block: Block | undefined): unknown {
  try {
    return block?.cid.code === DAG_CBOR ? decodeValue(block.bytes) : undefined
  } catch {
    return undefined
  }
}

/** As a plain CAR, the export of a private database would be stored in public. It starts with its manifest and settings. */
export function refusePrivateExport(root: CID | undefined, batch: readonly Block[]): void {
  if (!batch[0]?.cid.equals(root) || batch[1]?.cid.code !== DAG_CBOR) return
  const { accessController } = Object(decoded(batch[0]))
  if (accessController !== `/${MEMBERS.type}/${batch[1].cid.toString(base58btc)}`) return
  if (!MEMBERS.isPrivate!(decoded(batch[1]))) return
  const advice = "use 'db import', or databases.import, which keeps it from outsiders"
  throw new HashloomError('ERR_INVALID', `the CAR holds a private database; ${advice}`)
}
