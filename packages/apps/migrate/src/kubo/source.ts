import type { AbortOptions } from '@hashloom/interface'
import type { PrivateKey } from '@hashloom/keys'
import type { CID } from 'multiformats/cid'
import type { BlockSource } from '../blocks.ts'
import type { Move } from '../move.ts'

export interface KuboKey {
  readonly name: string
  /** Rejects if the key cannot be had. */
  load(): Promise<PrivateKey>
}

export interface KuboPin {
  readonly cid: CID
  readonly recursive: boolean
  readonly name: string
}

export interface KuboRecord {
  /** The peer id that it belongs to. */
  readonly id: string
  read(options: AbortOptions): Promise<Uint8Array | undefined>
}

/** What Kubo keeps in its datastore, from the files of a stopped one or from the RPC of a running one. */
export interface KuboData {
  readonly blocks: BlockSource
  pins(options: AbortOptions): Iterable<KuboPin> | AsyncIterable<KuboPin>
  /** Undefined if Kubo has never had one. */
  filesRoot(options: AbortOptions): Promise<CID | undefined>
  records(options: AbortOptions): Promise<KuboRecord[]>
  /** Reports, after all else, what this way of reading has missed. */
  reportMissed?(move: Move): void
}

export interface KuboSource {
  readonly data: KuboData
  /** The address of the daemon that `data` comes from, if it does. */
  readonly daemon: string | undefined
  /** With `self` first. */
  readonly keys: readonly KuboKey[]
  readonly settings: Record<string, unknown>
  readonly swarmKey: Uint8Array | undefined
}
