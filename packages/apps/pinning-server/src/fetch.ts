import { walk } from '@hashloom/dag'
import { parseCid } from '@hashloom/dag/paths'
import { type Block, HashloomError, type Lease } from '@hashloom/interface'
import type { HashloomNode } from '@hashloom/node'
import type { Pin } from './rows.ts'

const BATCH_BYTES = 4 << 20
const BATCH_BLOCKS = 1024

export function overQuota(room: number): HashloomError {
  return new HashloomError('ERR_QUOTA', `the content is over the ${Math.max(0, room)} bytes that the account has left`)
}

/** Brings all of a pin's content into the lease, and resolves to its size. It stops as soon as that is over `room`. */
export async function fetchPin(
  node: HashloomNode,
  pin: Pin,
  lease: Lease,
  room: number,
  signal: AbortSignal,
): Promise<number> {
  const root = parseCid(pin.cid)
  // They are hints: the content may be here, or come from elsewhere.
  for (const origin of pin.origins ?? []) node.network?.connect(origin, { signal }).catch(() => {})
  // An account is an outsider, to whom the blocks of private databases are absent.
  const session = node.blocks.public.session(root)
  const batch: Block[] = []
  let [size, flushed] = [0, 0]
  try {
    for await (const { cid, bytes } of walk(session, [root], { signal })) {
      size += bytes.length
      if (size > room) throw overQuota(room)
      if (batch.push({ cid, bytes }) < BATCH_BLOCKS && size - flushed < BATCH_BYTES) continue
      await lease.putMany(batch.splice(0), { signal })
      flushed = size
    }
    await lease.putMany(batch, { signal })
    return size
  } finally {
    session.close()
  }
}
