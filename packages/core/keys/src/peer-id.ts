import { HashloomError } from '@hashloom/interface'
import { sha256 } from '@noble/hashes/sha2.js'
import { base58btc } from 'multiformats/bases/base58'
import { bases } from 'multiformats/basics'
import { CID } from 'multiformats/cid'
import { create, decode } from 'multiformats/hashes/digest'
import type { MultihashDigest } from 'multiformats/hashes/interface'

const LIBP2P_KEY = 0x72
export const IDENTITY = 0x00
const SHA256 = 0x12

/** The peer id of a public key in libp2p's protobuf. A short key is held in the id itself. */
export function peerIdOf(protobuf: Uint8Array): string {
  const multihash = protobuf.length <= 42 ? create(IDENTITY, protobuf) : create(SHA256, sha256(protobuf))
  return base58btc.baseEncode(multihash.bytes)
}

/** The multihash of a peer id or IPNS name: in base58, or a CID in any base, with or without `/ipns/` or `/p2p/`. */
export function parsePeerId(text: string): MultihashDigest {
  try {
    const id = text.replace(/^\/(ipns|p2p)\//, '')
    // Decoding a base takes quadratic time.
    if (id.length > 512) throw new Error('too long')
    let multihash: MultihashDigest | undefined
    if (/^(1|Qm)/.test(id)) multihash = decode(base58btc.baseDecode(id))
    else {
      const cid = CID.parse(id, Object.values(bases).find(({ prefix }) => id.startsWith(prefix))?.decoder)
      if (cid.code === LIBP2P_KEY) multihash = cid.multihash
    }
    if (multihash?.code === IDENTITY || multihash?.code === SHA256) return multihash
  } catch {
    // Reported below.
  }
  throw new HashloomError('ERR_INVALID', `${JSON.stringify(String(text).slice(0, 200))} is not a peer id`)
}

/** A peer id as `b58mh` (`12D3Koo…`), or as a CID in the multibase with this name or prefix (`base36` for `k51…`). */
export function formatPeerId(id: string, base = 'b58mh'): string {
  const multihash = parsePeerId(id)
  if (base === 'b58mh' || base === 'v0') return base58btc.baseEncode(multihash.bytes)
  const encoding = Object.values(bases).find(({ name, prefix }) => name === base || prefix === base)
  if (!encoding || encoding.name === 'identity') {
    throw new HashloomError('ERR_INVALID', `${JSON.stringify(base)} is not b58mh or a multibase, such as base36`)
  }
  return encoding.encode(CID.createV1(LIBP2P_KEY, multihash).bytes)
}
