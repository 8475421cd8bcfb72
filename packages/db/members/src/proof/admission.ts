// Two members may meet who have not heard of each other, and then neither would give the other its log. So a proof can
// carry the entries that admitted its device. They are encrypted under the random value in the settings, which no
// outsider has seen.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { statement } from '@hashloom/identity/card'
import type { Replica } from '@hashloom/interface'
import { xchacha20poly1305 } from '@noble/ciphers/chacha.js'
import { managedNonce } from '@noble/ciphers/utils.js'
import { sha256 } from '@noble/hashes/sha2.js'
import { fieldsOf, isBlocks } from '../joining/shapes.ts'
import { atLeast, manages, type Role } from '../roles.ts'
import type { Author } from '../roster/admission.ts'
import type { Act } from '../roster/ledger.ts'
import type { Roster } from '../roster/roster.ts'
import { blocksOf, type LooseAct, readLoose } from './loose.ts'

/** Enough for a device of a writer whom a device of a new admin has admitted. */
const MAX_ACTS = 8

function cipherOf(settings: unknown): {
  encrypt(bytes: Uint8Array): Uint8Array
  decrypt(bytes: Uint8Array): Uint8Array
} {
  return managedNonce(xchacha20poly1305)(sha256(statement('admission key', fieldsOf(settings).nonce ?? null)))
}

/** The acts that gave a device its place, and those that gave their authors theirs. */
export async function packAdmission(
  settings: unknown,
  log: Replica,
  roster: Roster,
  device: Author,
): Promise<Uint8Array> {
  const acts = new Set<Act>()
  const devices = [device]
  for (const { id, publicKey } of devices) {
    const seat = roster.seat(id, publicKey)
    const admitting = roster.history(id).grants.findLast(({ control }) => control.device !== null)
    for (const act of seat && admitting ? [seat.added, admitting, ...seat.grants] : []) {
      if (act.number === 0 || acts.has(act) || acts.size >= MAX_ACTS) continue
      acts.add(act)
      devices.push({ id: act.author, publicKey: act.writer })
    }
  }
  const ordered = [...acts].sort((a, b) => (a.order < b.order ? -1 : 1))
  return cipherOf(settings).encrypt(
    encodeValue(await Promise.all(ordered.map(({ hashes }) => blocksOf(log, hashes[0]!)))),
  )
}

export async function unpackAdmission(settings: unknown, address: string, packed: Uint8Array): Promise<LooseAct[]> {
  let pairs: unknown
  try {
    pairs = decodeValue(cipherOf(settings).decrypt(packed))
  } catch {
    return []
  }
  if (!Array.isArray(pairs) || pairs.length > MAX_ACTS || !pairs.every(isBlocks)) return []
  return (await Promise.all(pairs.map((pair) => readLoose(address, pair)))).filter((act) => act !== undefined)
}

/**
 * Whether these acts admit a device, each by somebody who has the right now. They speak only for people and devices
 * that the log has never heard of. Of all others the log knows better.
 */
export function admits(roster: Roster, acts: readonly LooseAct[], device: Author): boolean {
  const people = new Map<string, Role>()
  const devices = new Map<string, boolean>()
  const nameOf = ({ id, publicKey }: Author): string => `${publicKey} ${id}`
  const personRole = (id: string): Role | undefined => {
    const person = roster.person(id)
    return person && !person.unconfirmed ? person.role : people.get(id)
  }
  function roleOf(author: Author): Role | undefined {
    const holdsRoot = devices.get(nameOf(author))
    if (holdsRoot === undefined) return roster.roleOf(author.id, author.publicKey)
    const role = personRole(author.id)
    return role === 'owner' && !holdsRoot ? 'admin' : role
  }

  for (const { author, control } of acts) {
    if (control.op !== 'GRANT' && control.op !== 'DEVICE') continue
    const { id, device: added } = control
    const { grants, enrolments } = roster.history(id)
    if (control.op === 'GRANT') {
      if (grants.length > 0 || !manages(roleOf(author), control.role)) continue
      people.set(id, control.role)
    } else {
      const recovers = author.id === id && author.publicKey === added!.publicKey && added!.holdsRoot
      if (personRole(id) === undefined || !(recovers || atLeast(roleOf(author), author.id === id ? 'keeper' : 'admin')))
        continue
    }
    if (added && !enrolments.some((act) => act.control.device.publicKey === added.publicKey)) {
      devices.set(nameOf({ id, publicKey: added.publicKey }), added.holdsRoot)
    }
  }
  return roleOf(device) !== undefined
}
