import { formatText, parseText, statement } from '@hashloom/identity/card'
import { HashloomError, type SigningIdentity } from '@hashloom/interface'
import { fromHex, toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { isAddress, isBytes, isPlaces, isTime } from '../joining/shapes.ts'

/** An issuer's word that a key is an invitation. A keeper takes it while the entry that says so has not reached it. */
export type Voucher = readonly [issuer: Uint8Array, expires: number, signature: Uint8Array]

/** What the text of an invitation holds. */
export interface Ticket {
  readonly address: string
  /** The private half of the throwaway key. */
  readonly secret: Uint8Array
  readonly voucher: Voucher
  /** Where to dial. */
  readonly places: readonly string[]
}

export function voucherStatement(address: string, key: string, expires: number): Uint8Array {
  return statement('invitation', address, key, expires)
}

export function isVoucher(value: unknown): value is Voucher {
  return Array.isArray(value) && value.length === 3 && isBytes(value[0], 33) && isTime(value[1]) && isBytes(value[2])
}

/** The public half, in hex, by which the log names an invitation. */
export async function keyOf(secret: Uint8Array): Promise<string> {
  return toHex((await loadSecp256k1()).publicKey(secret))
}

export async function vouch(issuer: SigningIdentity, address: string, key: string, expires: number): Promise<Voucher> {
  return [fromHex(issuer.publicKey)!, expires, await issuer.sign(voucherStatement(address, key, expires))]
}

export function formatTicket({ address, secret, voucher, places }: Ticket): string {
  return formatText('invite', [address, secret, voucher, places])
}

export function parseTicket(text: string): Ticket {
  const value = parseText('invite', text)
  const [address, secret, voucher, places] = Array.isArray(value) ? value : []
  if (isAddress(address) && isBytes(secret, 32) && isVoucher(voucher) && isPlaces(places)) {
    return { address, secret, voucher, places }
  }
  throw new HashloomError('ERR_INVALID', 'the invitation is malformed')
}
