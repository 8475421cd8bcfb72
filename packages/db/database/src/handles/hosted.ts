import type { AccessHandle, AccessSession, SigningIdentity, StoreContext } from '@hashloom/interface'
import type { IndexedController } from '../indexing/hosted.ts'
import type { IndexedLog } from '../indexing/indexed-log.ts'
import type { Caller } from './caller.ts'

/** An access controller as handles see it. `hosted` of `hosting/` adds these members, and no other has them. */
export interface HandleController extends IndexedController {
  /** A handle is about to open. Resolves to what is called when it has closed. */
  admitHandle?(database: IndexedLog, signer: () => Promise<SigningIdentity>): Promise<(() => void) | undefined>
  /** Gives what is put on a handle. */
  joinHandle?(
    caller: Caller,
    store: StoreContext,
    handle: AccessHandle,
    blocks: AccessSession['blocks'],
  ): { readonly members: object; close?(): Promise<void> } | undefined
}
