// Attachments outlive the operations that linked to them for a while, since somebody who is away may have linked to them too.
import { decodeValue, encodeValue, valueLinks } from '@hashloom/cbor'
import { hashToCid } from '@hashloom/entry'
import type { AbortOptions, Cipher, Lease, Stamped } from '@hashloom/interface'
import { namesBlock } from '@hashloom/snapshot/sealing'
import { createTree, openTree, type Tree } from '@hashloom/tree'
import { bytesToHex, concatBytes, hexToBytes } from '@noble/hashes/utils.js'
import type { CID } from 'multiformats/cid'
import { type Erasures, MARK_SIZE } from './erasures.ts'

/** What `Grace.write` takes. */
export interface GraceOptions extends AbortOptions {
  readonly lease: Lease
  readonly cipher: Cipher | undefined
  readonly salt: string
  /** The trees of the seals that this one follows. */
  readonly earlier: readonly string[]
  /** In milliseconds. */
  readonly period: number
  /** The marks of rows whose attachments get none. */
  readonly erased: ReadonlySet<string>
}

/** Collects what superseded operations link to. Each item has its row's mark, so that an erasure can take it out. */
export class Grace {
  readonly #erasures: Erasures
  readonly #state: Tree
  readonly #now = Date.now()
  /** By the mark and the CID's digest, in hex. */
  readonly #items = new Map<string, { readonly since: number; readonly link: CID }>()

  /** After `write`: whether it has other items than the earlier trees had. */
  hasChanged = false

  /** `state` is the tree of the new seal. */
  constructor(erasures: Erasures, state: Tree) {
    this.#erasures = erasures
    this.#state = state
  }

  /** Takes in the links of an operation that is dropped or survives. */
  addOperation(row: Uint8Array, { operation }: Stamped): Promise<void> {
    return this.#add(row, valueLinks(operation))
  }

  /** Takes in the links of the rows that an earlier tree had otherwise. */
  async addTree(old: Tree, options: AbortOptions): Promise<void> {
    for await (const { key, before } of old.diff(this.#state, options)) await this.#add(key, before?.links ?? [])
  }

  /** Resolves to the tree, or to undefined if it would be empty. */
  async write({ lease, cipher, salt, earlier, period, erased, signal }: GraceOptions): Promise<Tree | undefined> {
    const added = this.#items.size
    for (const hash of earlier) {
      for await (const { key, value, links } of (await openTree(lease, hashToCid(hash), { cipher })).range({
        signal,
      })) {
        const [name, since] = [bytesToHex(key), Number(decodeValue(value))]
        if (links[0] && since > (this.#items.get(name)?.since ?? 0)) this.#items.set(name, { since, link: links[0] })
      }
    }
    const edits = [...this.#items]
      .filter(
        ([name, { since }]) => Math.max(0, this.#now - since) < period && !erased.has(name.slice(0, 2 * MARK_SIZE)),
      )
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .map(([name, { since, link }]) => ({ key: hexToBytes(name), value: encodeValue(since), links: [link] }))
    this.hasChanged = added > 0 || edits.length < this.#items.size
    return edits.length === 0 ? undefined : (await createTree(lease, { cipher, salt })).update(edits, lease, { signal })
  }

  async #add(row: Uint8Array, links: readonly CID[]): Promise<void> {
    if (links.length === 0) return
    const live = new Set((await this.#state.get(row))?.links.map(String))
    const mark = this.#erasures.markOf(row)
    for (const link of links) {
      if (!namesBlock(link) || live.has(String(link))) continue
      this.#items.set(bytesToHex(concatBytes(mark, link.multihash.digest.subarray(0, 32))), { since: this.#now, link })
    }
  }
}
