import { type BlockReader, HashloomError, type PeerStream } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import { concat } from 'uint8arrays/concat'
import { frameHead, REPLY, REQUEST, readFrames } from './frames.ts'

/** Each request names its database. A Bitswap want cannot, so a peer of two databases could be made to mix them up. */
export const MEMBER_BLOCKS_PROTOCOL = '/hashloom/blocks/1.0.0'

const MAX_REQUEST = 1024
/** Small blocks are copied into one write, up to this size. */
const GATHERED = 128 * 1024

/** Gives the blocks of `scope` if `peer` has proved that it may have them. It is asked for each request. */
export type BlocksFor = (peer: string, scope: string) => Promise<BlockReader | undefined>

/** Answers one peer's requests for the blocks of private databases, in order. */
export async function serveMembers(stream: PeerStream, blocksFor: BlocksFor): Promise<void> {
  let replies: Uint8Array[] = []
  let size = 0
  async function flush(): Promise<void> {
    const pieces = replies
    ;[replies, size] = [[], 0]
    if (pieces.length > 0) await stream.write(concat(pieces))
  }
  // Requests that came together are answered together, since on a busy node each write waits for a turn.
  async function* chunks(): AsyncGenerator<Uint8Array> {
    for await (const chunk of stream) {
      yield chunk
      await flush()
    }
  }

  for await (const { kind, body } of readFrames(chunks(), MAX_REQUEST)) {
    if (kind !== REQUEST.have && kind !== REQUEST.block) throw new HashloomError('ERR_CORRUPT', 'an unknown request')
    const [cid, scope] = CID.decodeFirst(body)
    const blocks = await blocksFor(stream.peer, new TextDecoder().decode(scope))
    // To a peer, a block that cannot be read is absent.
    const bytes = await blocks?.get(cid).catch(() => undefined)
    const sent = kind === REQUEST.block ? bytes : undefined
    replies.push(frameHead(bytes ? REPLY.yes : REPLY.no, sent?.length ?? 0))
    if (sent === undefined) continue
    size += sent.length
    if (size <= GATHERED) replies.push(sent)
    else await flush().then(() => stream.write(sent))
  }
  await stream.end()
}
