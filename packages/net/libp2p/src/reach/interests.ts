import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, randomBytes, utf8ToBytes } from '@noble/hashes/utils.js'

// What a relay's clients want to meet others about, without being on a topic. The relay is given only a hash of each
// name, and keeps it while the client is connected, so a client with thousands tells it only what has changed.

/** Of one client, and of all together. */
const MAX_EACH = 2 ** 17
const MAX_IN_ALL = 2 ** 20
/** In one request. */
const MAX_CHANGES = 16_384

/** It differs from relay to relay, so that one relay cannot use it at another. */
export function hashName(relay: string, name: string): string {
  return bytesToHex(sha256(utf8ToBytes(`${relay}\n${name}`)).subarray(0, 10))
}

/** The relay's table. */
export class Interests {
  readonly #clients = new Map<string, { token: string; readonly hashes: Set<string> }>()
  readonly #peers = new Map<string, Set<string>>()
  #size = 0

  /** Applies `+hash` and `-hash`, and returns the token for the next request. It is empty if all must be told anew. */
  change(peer: string, token: string, changes: readonly string[]): string {
    if (token === '') this.forget(peer)
    else if (this.#clients.get(peer)?.token !== token) return ''
    const client = this.#clients.get(peer) ?? { token, hashes: new Set<string>() }
    this.#clients.set(peer, client)
    for (const change of changes.filter((each) => /^[+-][0-9a-f]{20}$/.test(each))) {
      const hash = change.slice(1)
      if (change.startsWith('-')) this.#remove(peer, hash)
      else if (!client.hashes.has(hash) && client.hashes.size < MAX_EACH && this.#size < MAX_IN_ALL) {
        client.hashes.add(hash)
        this.#peers.set(hash, (this.#peers.get(hash) ?? new Set<string>()).add(peer))
        this.#size++
      }
    }
    client.token = bytesToHex(randomBytes(8))
    return client.token
  }

  of(peer: string): Iterable<string> {
    return this.#clients.get(peer)?.hashes ?? []
  }

  /** In the order in which they came. */
  peers(hash: string): string[] {
    return [...(this.#peers.get(hash) ?? [])]
  }

  forget(peer: string): void {
    for (const hash of this.of(peer)) this.#remove(peer, hash)
    this.#clients.delete(peer)
  }

  #remove(peer: string, hash: string): void {
    if (!this.#clients.get(peer)?.hashes.delete(hash)) return
    this.#size--
    const peers = this.#peers.get(hash)!
    if (peers.delete(peer) && peers.size === 0) this.#peers.delete(hash)
  }
}

/** What a client has told one relay. */
export class Told {
  readonly #relay: string
  #names = new Set<string>()
  #token = ''

  constructor(relay: string) {
    this.#relay = relay
  }

  /** Brings the relay up to `names`. `send` resolves to its answer, a token and then peers. Resolves to the peers. */
  async update(names: ReadonlyMap<string, unknown>, send: (request: string[]) => Promise<string[]>): Promise<string[]> {
    for (let restarted = false; ; ) {
      const told = this.#token === '' ? new Set<string>() : this.#names
      const changed = [
        ...[...told].filter((name) => !names.has(name)),
        ...[...names.keys()].filter((name) => !told.has(name)),
      ]
      const changes = changed.slice(0, MAX_CHANGES).map((name) => {
        const added = !told.delete(name) && told.add(name)
        return `${added ? '+' : '-'}${hashName(this.#relay, name)}`
      })
      const request = [this.#token, ...changes]
      // If the request fails, nobody knows what the relay has.
      this.#token = ''
      const [token = '', ...peers] = await send(request)
      this.#token = token
      this.#names = told
      if (token === '' ? restarted : changed.length <= MAX_CHANGES) return peers
      restarted ||= token === ''
    }
  }
}
