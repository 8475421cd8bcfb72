import type { AbortOptions, Denylist } from '@hashloom/interface'
import { CID } from 'multiformats/cid'
import QuickLRU from 'quick-lru'
import type { Incoming, Reply } from './messages.ts'

/** Up to twice as many are held. */
const REPLIES = 128
const MAX_BODY = 32 * 1024

/** The headers of a request that its reply depends on, absent ones too. */
export type Consulted = Map<string, string | undefined>

interface Remembered {
  readonly consulted: Consulted
  readonly blocks: readonly CID[]
  /** The paths that the denylist was asked about. */
  readonly checked: readonly Parameters<Denylist['check']>[]
  readonly reply: Reply
}

type Has = (cid: CID, options: AbortOptions) => Promise<boolean>

/** Passes a request on, and notes which of its headers are looked at. */
export function watched(request: Incoming, consulted: Consulted): Incoming {
  const { method, secure, host, target, signal } = request
  function header(name: string): string | undefined {
    const value = request.header(name)
    consulted.set(name, value)
    return value
  }
  return { method, secure, host, target, signal, header }
}

/** Small files under /ipfs that were served lately. One is served again only while all its blocks are still stored. */
export class RecentReplies {
  readonly #has: Has
  readonly #replies = new QuickLRU<string, Remembered>({ maxSize: REPLIES })
  readonly #denylist: Denylist | undefined

  constructor(has: Has, denylist: Denylist | undefined) {
    this.#has = has
    this.#denylist = denylist
  }

  async find(request: Incoming): Promise<Reply | undefined> {
    const known = this.#replies.get(keyOf(request))
    if (known === undefined) return undefined
    for (const [name, value] of known.consulted) if (request.header(name) !== value) return undefined
    if (this.#denylist !== undefined) {
      for (const path of known.checked) await this.#denylist.check(...path)
      for (const cid of known.blocks) await this.#denylist.check(cid)
    }
    const options = { signal: request.signal }
    const stored = await Promise.all(known.blocks.map((cid) => this.#has(cid, options)))
    return stored.includes(false) ? undefined : known.reply
  }

  add(request: Incoming, { consulted, blocks, checked, reply }: Remembered): void {
    const { status, body } = reply
    if (status !== 200 || !(body instanceof Uint8Array) || body.length > MAX_BODY) return
    // Copies, since a view would hold all of the block that it was read from.
    const own = { blocks: blocks.map(copyOf), reply: { ...reply, body: new Uint8Array(body) } }
    this.#replies.set(keyOf(request), { consulted, checked, ...own })
  }
}

function copyOf(cid: CID): CID {
  return CID.decode(new Uint8Array(cid.bytes))
}

function keyOf({ method, secure, host, target }: Incoming): string {
  return `${method} ${secure} ${host} ${target}`
}
