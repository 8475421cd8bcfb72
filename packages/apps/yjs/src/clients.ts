// Yjs trusts that no two updates use one client id and clock. So a client id says whose it is.
import { sha256 } from '@noble/hashes/sha2.js'

// Together they are the 49 bits that seven bytes of an update hold.
const AUTHORS = 2 ** 28
const SESSIONS = 2 ** 20

/** Its top bit is set, which no id that Yjs chooses has. */
function markOf(author: string): number {
  return AUTHORS + (new DataView(sha256(new TextEncoder().encode(author)).buffer).getUint32(0) % AUTHORS)
}

export function newClient(author: string): number {
  return markOf(author) * SESSIONS + (crypto.getRandomValues(new Uint32Array(1))[0]! % SESSIONS)
}

export function isClientOf(client: number, author: string): boolean {
  return Math.floor(client / SESSIONS) === markOf(author)
}
