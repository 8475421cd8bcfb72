import { findHasher } from '@hashloom/hashes'
import { type BlockSource, type Hasher, HashloomError, LIMITS } from '@hashloom/interface'
import { blockKey } from '@hashloom/repository'
import type { CID } from 'multiformats/cid'
import type { Allowance } from '../traffic/rates.ts'
import type { Link } from './link.ts'
import type { Incoming } from './message.ts'
import type { BitswapStats } from './stats.ts'
import { type Request, Wantlist } from './wantlist.ts'

/** A block that is being looked for or fetched. It lasts while anybody cares. */
interface Interest {
  readonly cid: CID
  users: number
  readonly watchers: Set<(peer: string) => void>
  /** The peers that have been told of it, and those that have said that they have it. */
  readonly asked: Set<Wantlist>
  readonly holders: Set<string>
  /** Peers answer "have you?" with a small block itself. It is kept for the request that follows. */
  bytes?: Uint8Array
}

const REPEAT_MS = 10_000

/** The side of Bitswap that asks. */
export class Client {
  readonly #lists = new Map<string, Wantlist>()
  readonly #interests = new Map<string, Interest>()
  readonly #hashers: readonly Hasher[] | undefined
  readonly #stats: BitswapStats
  readonly #download: Allowance | undefined
  readonly #timer = setInterval(() => this.#repeat(), REPEAT_MS / 2)
  readonly #open = (key: string): boolean => this.#interests.get(key)?.bytes === undefined

  constructor(hashers: readonly Hasher[] | undefined, stats: BitswapStats, download: Allowance | undefined) {
    this.#download = download
    this.#hashers = hashers
    this.#stats = stats
  }

  wantlist(): CID[] {
    return [...this.#interests.values()].filter(({ bytes }) => bytes === undefined).map(({ cid }) => cid)
  }

  connected(link: Link): void {
    const list = this.#lists.get(link.peer) ?? new Wantlist(link, this.#download)
    this.#lists.set(link.peer, list)
    for (const [key, interest] of this.#interests) if (interest.watchers.size > 0) this.#ask(list, key, interest)
  }

  disconnected(peer: string, why: Error | undefined): void {
    const list = this.#lists.get(peer)
    if (list === undefined) return
    this.#lists.delete(peer)
    list.failAll(why ?? new HashloomError('ERR_UNREACHABLE', 'the connection was lost'))
    for (const { asked, holders } of this.#interests.values()) {
      asked.delete(list)
      holders.delete(peer)
    }
  }

  /** Asks every peer, present and future, and calls `onHolder` for each that has the block. Returns how to stop. */
  watch(cid: CID, onHolder: (peer: string) => void): () => void {
    const key = blockKey(cid)
    const interest = this.#enter(key, cid)
    interest.watchers.add(onHolder)
    for (const peer of interest.holders) onHolder(peer)
    for (const list of this.#lists.values()) this.#ask(list, key, interest)
    return () => {
      if (interest.watchers.delete(onHolder)) this.#leave(key, interest)
    }
  }

  source(peer: string): BlockSource {
    const lists = this.#lists
    return {
      name: peer,
      verifies: true,
      retrieve: (cid, options) => this.#request(peer, cid, options?.signal),
      get lastActive() {
        return lists.get(peer)?.lastActive
      },
    }
  }

  async receive(link: Link, { blocks, presences }: Incoming): Promise<void> {
    const list = this.#lists.get(link.peer)
    if (list === undefined) return
    for (const { cid, have } of presences) {
      const key = blockKey(cid)
      const interest = this.#interests.get(key)
      if (interest === undefined) continue
      if (have) this.#held(interest, link.peer)
      else {
        interest.holders.delete(link.peer)
        const absent = new HashloomError('ERR_NOT_FOUND', `${link.peer} does not have block ${cid}`)
        for (const request of list.requests(key)) request.reject(absent)
      }
    }

    const keys = await Promise.all(blocks.map((block) => this.#identify(block)))
    const wanted = (index: number): Interest | undefined => this.#interests.get(keys[index] ?? '')
    const useful = blocks.reduce((sum, { bytes }, index) => sum + (wanted(index) ? bytes.length : 0), 0)
    for (const [index, { bytes }] of blocks.entries()) {
      const interest = wanted(index)
      this.#count(link, bytes.length, interest === undefined || interest.bytes !== undefined)
      if (interest === undefined) continue
      const key = keys[index]!
      // A view keeps its whole message in memory, which is worth it only if most of that is wanted.
      interest.bytes ??= useful * 2 > bytes.buffer.byteLength ? bytes : bytes.slice()
      const requests = [...interest.asked].flatMap((other) => other.requests(key))
      list.delivered(key, bytes.length)
      this.#held(interest, link.peer)
      for (const request of requests) request.resolve(interest.bytes)
    }
  }

  /** Asks again at once, since answers may have been lost with a stream. */
  repeat(peer: string): void {
    this.#lists.get(peer)?.repeat(Number.POSITIVE_INFINITY, this.#open)
  }

  close(): void {
    clearInterval(this.#timer)
  }

  /** A block with the wrong bytes has another hash, and so is merely a block that nobody asked for. */
  async #identify({ hashCode, bytes }: Incoming['blocks'][number]): Promise<string | undefined> {
    if (this.#interests.size === 0 || hashCode === 0 || bytes.length > LIMITS.blockSize) return undefined
    let hasher: Hasher
    try {
      hasher = findHasher(hashCode, this.#hashers)
    } catch {
      return undefined
    }
    return String.fromCharCode(...(await hasher.digest(bytes)).bytes)
  }

  #count(link: Link, size: number, needless: boolean): void {
    link.bytesReceived += size
    link.blocksExchanged++
    this.#stats.blocksReceived++
    this.#stats.bytesReceived += size
    if (!needless) return
    this.#stats.duplicateBlocks++
    this.#stats.duplicateBytes += size
  }

  #request(peer: string, cid: CID, signal: AbortSignal | undefined): Promise<Uint8Array> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted()
      const key = blockKey(cid)
      const arrived = this.#interests.get(key)?.bytes
      if (arrived !== undefined) return resolve(arrived)
      const list = this.#lists.get(peer)
      if (list === undefined) throw new HashloomError('ERR_UNREACHABLE', 'is not connected')

      const interest = this.#enter(key, cid)
      let ended = false
      const end = (): void => {
        if (ended) return
        ended = true
        signal?.removeEventListener('abort', onAbort)
        list.withdraw(key, request, interest.watchers.size > 0 && interest.bytes === undefined)
        this.#leave(key, interest)
      }
      const request: Request = {
        resolve(bytes) {
          end()
          resolve(bytes)
        },
        reject(error) {
          end()
          reject(error)
        },
      }
      const onAbort = (): void => request.reject(signal!.reason)
      signal?.addEventListener('abort', onAbort)
      interest.asked.add(list)
      list.request(key, cid, request)
    })
  }

  #ask(list: Wantlist, key: string, interest: Interest): void {
    if (interest.holders.has(list.link.peer)) return
    interest.asked.add(list)
    list.ask(key, interest.cid)
  }

  #held(interest: Interest, peer: string): void {
    if (interest.holders.has(peer)) return
    interest.holders.add(peer)
    for (const watcher of [...interest.watchers]) watcher(peer)
  }

  #enter(key: string, cid: CID): Interest {
    const interest = this.#interests.get(key) ?? {
      cid,
      users: 0,
      watchers: new Set(),
      asked: new Set(),
      holders: new Set(),
    }
    this.#interests.set(key, interest)
    interest.users++
    return interest
  }

  #leave(key: string, interest: Interest): void {
    if (--interest.users > 0) return
    this.#interests.delete(key)
    for (const list of interest.asked) list.withdraw(key, undefined, false)
  }

  #repeat(): void {
    for (const list of this.#lists.values()) list.repeat(Date.now() - REPEAT_MS, this.#open)
  }
}
