import { type Card, readCard, statement, verifyDevice } from '@hashloom/identity/card'
import type { SigningIdentity } from '@hashloom/interface'
import { toHex } from '@hashloom/keys/hex'
import { loadSecp256k1 } from '@hashloom/keys/secp256k1'
import { isBytes, isTime } from '../joining/shapes.ts'
import { isVoucher, keyOf, type Ticket, type Voucher, voucherStatement } from './text.ts'

/** A card, signed with the key of an invitation. It holds no secret, and admits nobody but that card's device. */
export type Request = readonly [key: string, card: Uint8Array, signature: Uint8Array, voucher: Voucher]

/** A keeper's word on when a request came. */
export type Receipt = readonly [request: Request, time: number, keeper: string, signature: Uint8Array]

/** A request whose signatures are good. */
export interface Application {
  readonly request: Request
  /** The invitation. */
  readonly key: string
  readonly card: Card
  /** The device that has vouched for the invitation, and until when. */
  readonly issuer: string
  readonly expires: number
}

const requestStatement = (address: string, card: Uint8Array): Uint8Array => statement('join', address, card)
const receiptStatement = (address: string, request: Request, time: number): Uint8Array =>
  statement('receipt', address, request, time)

export async function makeRequest({ address, secret, voucher }: Ticket, card: Uint8Array): Promise<Request> {
  const signature = (await loadSecp256k1()).signMessage(requestStatement(address, card), secret)
  return [await keyOf(secret), card, signature, voucher]
}

/** Undefined unless `value` is a request for this database. */
export async function readRequest(address: string, value: unknown): Promise<Application | undefined> {
  if (!Array.isArray(value) || value.length !== 4) return undefined
  const [key, bytes, signature, voucher] = value
  if (typeof key !== 'string' || !isBytes(bytes) || !isVoucher(voucher)) return undefined
  const [issuer, expires] = [toHex(voucher[0]), voucher[1]]
  const signed =
    (await verifyDevice(key, requestStatement(address, bytes), signature)) &&
    (await verifyDevice(issuer, voucherStatement(address, key, expires), voucher[2]))
  const card = signed ? await readCard(bytes).catch(() => undefined) : undefined
  return card && { request: [key, bytes, signature, voucher], key, card, issuer, expires }
}

export async function makeReceipt(
  keeper: SigningIdentity,
  address: string,
  request: Request,
  time: number,
): Promise<Receipt> {
  return [request, time, keeper.publicKey, await keeper.sign(receiptStatement(address, request, time))]
}

/** Undefined unless `value` is a receipt for this database. Whether its signer is a keeper is for the caller to judge. */
export async function readReceipt(
  address: string,
  value: unknown,
): Promise<{ application: Application; time: number; keeper: string } | undefined> {
  const [request, time, keeper, signature] = Array.isArray(value) ? value : []
  const application = await readRequest(address, request)
  if (!application || !isTime(time) || typeof keeper !== 'string') return undefined
  const signed = await verifyDevice(keeper, receiptStatement(address, application.request, time), signature)
  return signed ? { application, time, keeper } : undefined
}
