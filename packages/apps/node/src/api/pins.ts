import type { PathLike } from '@hashloom/dag'
import type { AbortOptions } from '@hashloom/interface'
import type { AddPinOptions, BlockReport, Pin, Pins } from '@hashloom/pins'
import type { CID } from 'multiformats/cid'

/** `node.pins`: as `Pins`, with a content path wherever that takes a CID. */
export interface NodePins extends Pick<Pins, 'ls' | 'verify'> {
  /** Keeps what is at a path from collection, and fetches what is missing of it. */
  add(path: PathLike, options?: AddPinOptions): Promise<Pin>
  /** Removes a pin. Its blocks stay until the next collection. */
  rm(path: PathLike, options?: Parameters<Pins['rm']>[1]): Promise<Pin>
  /** Moves a recursive pin from one root to another. */
  update(from: PathLike, to: PathLike, options?: Parameters<Pins['update']>[2]): Promise<Pin>
  /** The pin on what is at a path, if it has one. */
  get(path: PathLike, options?: AbortOptions): Promise<Pin | undefined>
}

/** What `node.gc` takes. */
export interface GcOptions extends AbortOptions {
  /** Take a kept block whose codec is unknown to have no links. By default it stops the collection. */
  readonly ignoreUnknownCodecs?: boolean | undefined
  /** Hears of each deleted block, as a raw CID. The collection waits for it. */
  readonly onRemove?: ((cid: CID) => void | Promise<void>) | undefined
}

/** What `node.verify` takes. */
export interface VerifyOptions extends AbortOptions {
  /** Fetches damaged and missing blocks from peers, then rebuilds damaged indexes. It deletes nothing. */
  readonly repair?: boolean | undefined
  /** Deletes the corrupt blocks that were not replaced. */
  readonly drop?: boolean | undefined
  /** Takes pins, keys and roots that fail their checksum as they are. Without it, they are an `ERR_CORRUPT`. */
  readonly acceptData?: boolean | undefined
  /** Milliseconds to wait for each block from peers. The default is 30,000. */
  readonly timeout?: number | undefined
  /** Hears how many blocks have been checked. */
  readonly onProgress?: ((blocks: number) => void) | undefined
}

/** The damage that `node.verify` found, and what it mended. */
export interface VerifyReport extends BlockReport {
  /** The databases whose index is missing or wrong. */
  readonly indexes: readonly { readonly address: string; readonly problem: string; readonly rebuilt: boolean }[]
}
