import { asLink, decodeValue, encodeValue, itemEnd } from '@hashloom/cbor'
import { statement } from '@hashloom/identity/card'
import { HashloomError } from '@hashloom/interface'
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js'
import { hkdf } from '@noble/hashes/hkdf.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { bytesToHex, randomBytes } from '@noble/hashes/utils.js'
import type { CID } from 'multiformats/cid'

export const KEY_SIZE = 32
const NONCE = 24
const TAG = 16
/** The size of a header with no links. */
const BARE_HEADER = 4 + KEY_SIZE
/** Asking the system for random bytes costs as much as encrypting a small entry, so nonces are drawn in batches. */
const NONCES_AT_ONCE = 64

/** What anybody can read of encrypted bytes. It is authenticated with them. */
export interface Header {
  readonly epoch: string
  readonly links: readonly CID[]
  readonly size: number
}

/** Undefined unless `bytes` start as `Epoch.encrypt` makes them. */
export function headerOf(bytes: Uint8Array): Header | undefined {
  // Most entries list no link, and every one is looked at several times.
  if (bytes[0] === 0x82 && bytes[1] === 0x58 && bytes[2] === KEY_SIZE && bytes[BARE_HEADER - 1] === 0x80) {
    const epoch = bytesToHex(bytes.subarray(3, BARE_HEADER - 1))
    return bytes.length >= BARE_HEADER + NONCE + TAG ? { epoch, links: [], size: BARE_HEADER } : undefined
  }
  try {
    const size = itemEnd(bytes, 0)!
    const [id, links, ...rest] = decodeValue(bytes.subarray(0, size)) as unknown[]
    if (!(id instanceof Uint8Array) || id.length !== KEY_SIZE || !Array.isArray(links) || rest.length > 0)
      return undefined
    return bytes.length >= size + NONCE + TAG && links.every(asLink)
      ? { epoch: bytesToHex(id), links, size }
      : undefined
  } catch {
    return undefined
  }
}

/** One key of a database, and what is derived from it. */
export class Epoch {
  /** Commits to the key, so no two members can be given different keys under one id. */
  readonly id: string
  readonly key: Uint8Array
  readonly #address: string
  readonly #idBytes: Uint8Array
  readonly #contentKey: Uint8Array
  readonly #bareHeader: Uint8Array
  #nonces: Uint8Array = new Uint8Array()

  constructor(address: string, key: Uint8Array = randomBytes(KEY_SIZE)) {
    this.key = key
    this.#address = address
    this.#idBytes = this.derive('id')
    this.#contentKey = this.derive('content')
    this.id = bytesToHex(this.#idBytes)
    this.#bareHeader = encodeValue([this.#idBytes, []])
  }

  /** 32 bytes for one purpose, which tell nothing of those for another. */
  derive(purpose: string): Uint8Array {
    return hkdf(sha256, this.key, undefined, statement('epoch', this.#address, purpose), KEY_SIZE)
  }

  /** `links` stay readable, for keepers. The nonce is random, and long enough never to come twice. */
  encrypt(bytes: Uint8Array, links: readonly CID[] = []): Uint8Array {
    const header = links.length === 0 ? this.#bareHeader : encodeValue([this.#idBytes, links])
    const sealed = new Uint8Array(header.length + NONCE + bytes.length + TAG)
    if (this.#nonces.length === 0) this.#nonces = randomBytes(NONCE * NONCES_AT_ONCE)
    const nonce = this.#nonces.subarray(0, NONCE)
    this.#nonces = this.#nonces.subarray(NONCE)
    sealed.set(header)
    sealed.set(nonce, header.length)
    sealed.set(xchacha20poly1305(this.#contentKey, nonce, header).encrypt(bytes), header.length + NONCE)
    return sealed
  }

  /** Throws ERR_DECRYPT unless `encrypt` of this epoch made the bytes. */
  decrypt(bytes: Uint8Array, header: Header | undefined = headerOf(bytes)): Uint8Array {
    try {
      const { size } = header!
      const cipher = xchacha20poly1305(this.#contentKey, bytes.subarray(size, size + NONCE), bytes.subarray(0, size))
      return cipher.decrypt(bytes.subarray(size + NONCE))
    } catch (cause) {
      throw new HashloomError('ERR_DECRYPT', `the bytes were not encrypted under epoch ${this.id}`, { cause })
    }
  }
}
