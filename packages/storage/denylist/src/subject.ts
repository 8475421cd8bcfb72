import { parseCid } from '@hashloom/dag/paths'
import { base32 } from 'multiformats/bases/base32'
import { base58btc } from 'multiformats/bases/base58'
import { CID } from 'multiformats/cid'
import { decode } from 'multiformats/hashes/digest'

const LIBP2P_KEY = 0x72

/** What is asked about, in a form that is the same for all its spellings. */
export interface Subject {
  readonly namespace: 'ipfs' | 'ipns'
  /** A block or a key, or else a domain. */
  readonly root: CID | string
  /** With no slash at either end. */
  readonly path: string
}

export function subjectOf(root: CID | string, segments: readonly string[]): Subject {
  const path = segments.join('/')
  return typeof root === 'string' ? { namespace: 'ipns', root: nameOf(root), path } : { namespace: 'ipfs', root, path }
}

/** Throws if it is neither a key nor a domain. */
function nameOf(name: string): CID | string {
  if (name.includes('.')) return name.toLowerCase().replace(/\.$/, '')
  return CID.createV1(LIBP2P_KEY, /^(1|Qm)/.test(name) ? decode(base58btc.baseDecode(name)) : parseCid(name).multihash)
}

/** What the plain rules for a root are filed under. A CID counts by its multihash alone. */
export function rootKey({ namespace, root }: Subject): string {
  return `${namespace}/${typeof root === 'string' ? root : base32.encode(root.multihash.bytes)}`
}

/** The text whose multihash a hashed rule gives. */
export function hashedText({ root, path }: Subject): string {
  const start = typeof root === 'string' ? `/ipns/${root}` : base58btc.baseEncode(root.multihash.bytes)
  return path === '' ? start : `${start}/${path}`
}

/** The text whose SHA-256 a hashed rule of the older kind gives, in hex. */
export function legacyText({ root, path }: Subject): string {
  return `${typeof root === 'string' ? root : root.toV1().toString(base32)}/${path}`
}
