// What a member can do with their own keys and a program of their own.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { decodeEntry } from '@hashloom/entry'
import { deviceKeys, statement } from '@hashloom/identity/card'
import { secp256k1 } from '@noble/curves/secp256k1.js'
import { bytesToHex } from '@noble/hashes/utils.js'
import { AEAD_AES_256_GCM, CipherSuite, KDF_HKDF_SHA256, KEM_DHKEM_X25519_HKDF_SHA256 } from 'hpke'
import { craft } from '../../../../tools/testing/databases.ts'
import { seededBytes } from '../../../../tools/testing/random.ts'
import { INSIDE } from '../src/controller.ts'
import { Epoch } from '../src/keys/epoch.ts'
import { wrapFor } from '../src/keys/wraps.ts'
import { tagOf } from '../src/roster/ledger.ts'

export const coreOf = (db) => db.members[INSIDE].core

/** The epochs whose keys a replica has, oldest first. */
export function epochsOf(db) {
  const { rosters, keys } = coreOf(db)
  return [...rosters.ledger.handovers.keys()].flatMap((id) => keys.ring.get(id) ?? [])
}

/** Signs any payload on any parents, and offers it to `db`. Resolves to the entry, with the `refusal` if there is one. */
export async function forge(identity, db, payload, parents) {
  const entries = await Promise.all((parents ?? (await db.heads())).map((hash) => db.log.get(hash)))
  const entry = await craft(identity, db.address, entries, payload)
  const { refused } = await db.log.ingest([identity.bytes, entry.bytes])
  return { ...entry, refusal: refused[0]?.reason }
}

export const put = (key, value) => ({ op: 'PUT', key, value })
export const sealed = (epoch, operation) => epoch.encrypt(encodeValue(operation))

/** The same signed bytes under another hash, by a second signature with the keys of `testIdentity(name, device)`. */
export async function twinOf(bytes, name, device = '') {
  const { digest } = await decodeEntry(bytes)
  const options = { prehash: false, extraEntropy: true, format: 'der' }
  const sig = bytesToHex(secp256k1.sign(digest, seededBytes(32, `sign ${name}${device}`), options))
  return encodeValue({ ...decodeValue(bytes), sig })
}

export async function recipientOf(identity) {
  const [, exchangeKey] = decodeValue((await deviceKeys(identity)).card)
  return { tag: tagOf(identity.id, identity.publicKey), exchangeKey }
}

/** Starts an epoch whose wraps for `cheated` hold another key. */
export async function crookedEpoch(address, honoured, cheated, earlier = []) {
  const [epoch, other] = [new Epoch(address), new Epoch(address)]
  const decoy = Object.assign(Object.create(Epoch.prototype), { id: epoch.id, key: other.key })
  const wraps = new Uint8Array([
    ...(await wrapFor(address, epoch, honoured)),
    ...(await wrapFor(address, decoy, cheated)),
  ])
  const links = earlier.map((id) => [id, epoch.encrypt(other.key)])
  return { epoch, operation: { op: 'EPOCH', key: epoch.id, value: { wraps, earlier: links } } }
}

/** Every epoch that a device can get at from these operations, going by docs/formats/members.md, and from `known` ones. */
export async function epochsWithin(identity, address, operations, known = []) {
  const suite = new CipherSuite(KEM_DHKEM_X25519_HKDF_SHA256, KDF_HKDF_SHA256, AEAD_AES_256_GCM)
  const { exchangeKey, root } = await deviceKeys(identity)
  const own = [[identity.publicKey, exchangeKey], ...(root ? [['recovery', root.recoveryKey]] : [])]
  const found = new Map(known.map((epoch) => [epoch.id, epoch]))
  const handovers = operations.filter(({ op }) => op === 'EPOCH' || op === 'KEYS')
  for (const [device, secret] of own) {
    const [tag, key] = [tagOf(identity.id, device), await suite.DeserializePrivateKey(secret, true)]
    for (const { key: id, value } of handovers) {
      for (let at = 0; at < value.wraps.length; at += 96) {
        if (bytesToHex(value.wraps.subarray(at, at + 16)) !== tag) continue
        const [secret, wrapped] = [value.wraps.slice(at + 16, at + 48), value.wraps.slice(at + 48, at + 96)]
        const opened = await suite
          .Open(key, secret, wrapped, { info: statement('wrap', address, id, tag) })
          .catch(() => {})
        if (opened) found.set(new Epoch(address, opened).id, new Epoch(address, opened))
      }
    }
  }
  for (const epoch of found.values()) {
    for (const [, wrapped] of handovers.flatMap(({ key, value }) => (key === epoch.id && value.earlier) || [])) {
      const earlier = new Epoch(address, epoch.decrypt(wrapped))
      if (!found.has(earlier.id)) found.set(earlier.id, earlier)
    }
  }
  return [...found.values()]
}

export function opens(epochs, ciphertext) {
  return epochs.some((epoch) => {
    try {
      return epoch.decrypt(ciphertext) !== undefined
    } catch {
      return false
    }
  })
}
