import { linksOf, traverse } from '@hashloom/dag'
import type { AbortOptions, Lease } from '@hashloom/interface'
import type { CID } from 'multiformats/cid'

const RAW = 0x55

/** Brings the blocks under `roots` into the lease, as far as they are stored and can be decoded. Nothing is fetched. */
export async function holdStored(lease: Lease, roots: readonly CID[], options?: AbortOptions): Promise<void> {
  async function visit(cid: CID, abort: AbortOptions): Promise<{ links: readonly CID[] }> {
    if ((await lease.adopt([cid], abort)).length > 0 || cid.code === RAW) return { links: [] }
    const bytes = await lease.get(cid, abort)
    try {
      return { links: linksOf({ cid, bytes }) }
    } catch {
      return { links: [] }
    }
  }
  for await (const _ of traverse(roots, visit, options));
}
