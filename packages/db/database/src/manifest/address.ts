import { cidToHash, isHash } from '@hashloom/entry'
import { HashloomError } from '@hashloom/interface'
import { CID } from 'multiformats/cid'

const PREFIX = '/orbitdb/'

/** The parts of a database address. */
export interface Address {
  /** Its first segment, which is the same for all. */
  readonly protocol: 'orbitdb'
  /** The hash of the manifest. */
  readonly hash: string
  /** `/orbitdb/<hash>`, as it is signed into entries. */
  readonly path: string
}

/** Takes a trailing slash, and a CID in base32, and gives the one form that entries are signed with. */
export function parseAddress(address: string): Address {
  const hash = typeof address === 'string' && address.startsWith(PREFIX) ? manifestHash(address) : undefined
  if (hash === undefined) {
    const shown = typeof address === 'string' ? JSON.stringify(address.slice(0, 100)) : typeof address
    throw new HashloomError('ERR_INVALID', `${shown} is not a database address, which is /orbitdb/ and a hash (zdpu…)`)
  }
  return { protocol: 'orbitdb', hash, path: addressOf(hash) }
}

/** Whether `parseAddress` would take it. The database need not exist. */
export function isAddress(address: unknown): address is string {
  return typeof address === 'string' && address.startsWith(PREFIX) && manifestHash(address) !== undefined
}

export function addressOf(hash: string): string {
  return PREFIX + hash
}

/** A damaged address must be an error, and not become the name of a new, empty database. */
export function meantAsAddress(text: string): boolean {
  return /^\s*\/?orbitdb\//.test(text)
}

function manifestHash(address: string): string | undefined {
  const text = address.slice(PREFIX.length).replace(/\/$/, '')
  if (isHash(text)) return text
  if (!/^bafyrei[a-z2-7]{52}$/.test(address.slice(PREFIX.length).replace(/\/$/, ''))) return undefined
  try {
    return cidToHash(CID.parse(text))
  } catch {
    return undefined
  }
}
