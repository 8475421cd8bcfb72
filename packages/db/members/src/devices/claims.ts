// Anybody can add a card to a database of their own. So a device takes a database for its person's only if another of
// that person's devices has signed that it is. Members hold these claims for each other.
import { type Card, readCard, statement, verifyDevice } from '@hashloom/identity/card'
import { toHex } from '@hashloom/keys/hex'
import type { Club } from '../joining/club.ts'
import type { Context } from '../joining/context.ts'
import { isBytes } from '../joining/shapes.ts'
import { type Message, tagOf } from '../joining/wire.ts'

const signed = (address: string): Uint8Array => statement('database of the person', address)

export async function makeClaim(context: Context, club: Club): Promise<{ card: Uint8Array; signature: Uint8Array }> {
  const identity = await context.self(await club.identity())
  return { card: identity.card, signature: await identity.sign(signed(club.address)) }
}

/** The card of the device that has made a claim, if the claim is good. */
export async function readClaim(address: string, { card, signature }: Message): Promise<Card | undefined> {
  const read = isBytes(card) ? await readCard(card).catch(() => undefined) : undefined
  return read && (await verifyDevice(read.publicKey, signed(address), signature)) ? read : undefined
}

/** Stores the claim of a member's device, which must be `proved` if that is known. `fresh` if it was not stored yet. */
export async function takeClaim(
  { rows }: Context,
  club: Club,
  claim: Message,
  proved: string | undefined,
): Promise<{ id: string; publicKey: string; fresh: boolean } | undefined> {
  const { address } = club
  const card = await readClaim(address, claim)
  if (card === undefined || (proved !== undefined && proved !== card.publicKey)) return undefined
  const { id, publicKey } = card
  const role = (await club.roster()).roleOf(id, publicKey)
  if (role === undefined && proved === undefined) return undefined
  const row = { address, publicKey, card: card.bytes, signature: claim.signature as Uint8Array }
  const key = `${id}/${tagOf(address)}/${publicKey}`
  const same = toHex((await rows.claims.get(key))?.signature ?? new Uint8Array()) === toHex(row.signature)
  return { id, publicKey, fresh: role !== 'keeper' && !same && (await rows.claims.update(key, () => row)) }
}
