import type { CID } from 'multiformats/cid'

/** Says which content a node may neither fetch nor serve. */
export interface Denylist {
  /**
   * Rejects with ERR_BLOCKED if the path is denied. `root` is a CID, or the text of an IPNS name or a domain. With no
   * `segments`, it asks about that block or name itself. It is called for every block that is read.
   */
  check(root: CID | string, segments?: readonly string[]): void | Promise<void>
}
