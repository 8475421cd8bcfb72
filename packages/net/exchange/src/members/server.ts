import { type BlockReader, HashloomError, type PeerStream } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { frameHead, REPLY, REQUEST, readFrames } from './frames.ts'

/** Each request names its database. A Bitswap want cannot, so a peer of two databases could be made to mix them up. */
export const MEMBER_BLOCKS_PROTOCOL = '/hashloom/blocks/1.0.0'

const MAX_REQUEST = 1024

/** Gives the blocks of `scope` if `peer` has proved that it may have them. It is asked for each request. */
export type BlocksFor = (peer: string, scope: string) => Promise<BlockReader | undefined>

/** Answers one peer's requests for the blocks of private databases, in order. */
export async function serveMembers(stream: PeerStream, blocksFor: BlocksFor): Promise<void> {
  for await (const { kind, body } of readFrames(stream, MAX_REQUEST)) {
    if (kind !== REQUEST.have && kind !== REQUEST.block) throw new HashloomError('ERR_CORRUPT', 'an unknown request')
    const [cid, scope] = CID.decodeFirst(body)
    const blocks = await blocksFor(stream.peer, new TextDecoder().decode(scope))
    // To a peer, a block that cannot be read is absent.
    const bytes = await blocks?.get(cid).catch(() => undefined)
    const sent = kind === REQUEST.block ? bytes : undefined
    await stream.write(frameHead(bytes ? REPLY.yes : REPLY.no, sent?.length ?? 0))
    if (sent?.length) await stream.write(sent)
  }
  await stream.end()
}
