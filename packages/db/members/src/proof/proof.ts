// A device's signature of one challenge on one connection. It names both peers, so whoever is given it can use it nowhere.
import { decodeValue, encodeValue } from '@hashloom/cbor'
import { type Card, deviceKeys, readCard, statement, verifyDevice } from '@hashloom/identity/card'
import type { Challenge, DeviceKeys, SigningIdentity } from '@hashloom/interface'
import { fieldsOf, isBytes } from '../joining/shapes.ts'

/** A proof whose signature is good. Whether the device is a member's is for the log to say. */
export interface Proved {
  /** The person that it claims. Only the log or `card` ties the device to it. */
  readonly id: string
  readonly publicKey: string
  /** The device's card, unless it is not that device's. It is checked when it is first asked for. */
  card(): Promise<Card | undefined>
  /** The entries that admitted it, encrypted, if it has sent them. */
  readonly admission: Uint8Array | undefined
}

function signed(subject: string, { prover, verifier, nonce }: Challenge): Uint8Array {
  return statement('proof', subject, prover, verifier, nonce)
}

/** An identity with the keys and the card of its device. */
export type Self = SigningIdentity & DeviceKeys

/** A card takes several signatures to make, so this makes one for each identity, however many databases ask. */
export function rememberingSelves(): (identity: SigningIdentity) => Promise<Self> {
  const selves = new WeakMap<SigningIdentity, Promise<Self>>()
  return (identity) => {
    const sign: Self['sign'] = (bytes) => identity.sign(bytes)
    const self = selves.get(identity) ?? deviceKeys(identity).then((keys) => ({ ...identity, ...keys, sign }))
    selves.set(identity, self)
    self.catch(() => selves.delete(identity))
    return self
  }
}

/** `subject` is the address of a database, or for questions about a person their id. */
export async function makeProof(
  identity: Self,
  subject: string,
  challenge: Challenge,
  admission?: Uint8Array,
): Promise<Uint8Array> {
  const bytes = signed(subject, challenge)
  return encodeValue({
    id: identity.id,
    key: identity.publicKey,
    card: identity.card,
    signature: await identity.sign(bytes),
    admission: admission ?? null,
  })
}

/** Without a subject, it is the person whom the proof claims. Undefined unless the proof answers this very challenge. */
export async function readProof(
  proof: unknown,
  subject: string | undefined,
  challenge: Challenge,
): Promise<Proved | undefined> {
  let value: unknown
  try {
    value = isBytes(proof) ? decodeValue(proof) : undefined
  } catch {
    return undefined
  }
  const { id, key, card: given, signature, admission } = fieldsOf(value)
  if (typeof id !== 'string' || typeof key !== 'string' || !isBytes(given)) return undefined
  const bytes = signed(subject ?? id, challenge)
  if (!(await verifyDevice(key, bytes, signature))) return undefined

  let reading: Promise<Card | undefined> | undefined
  function card(): Promise<Card | undefined> {
    reading ??= readCard(given as Uint8Array).then(
      (read) => (read.id === id && read.publicKey === key ? read : undefined),
      () => undefined,
    )
    return reading
  }
  return { id, publicKey: key, card, admission: isBytes(admission) ? admission : undefined }
}
