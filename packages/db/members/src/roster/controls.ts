// The controller's own operations. docs/formats/members.md gives their layout.
import { type Card, readCard } from '@hashloom/identity/card'
import { messageOf, type Operation } from '@hashloom/interface'
import { isRole, type Role } from '../roles.ts'

/** What is remembered of a card once its signatures are checked. */
export interface Device {
  readonly publicKey: string
  readonly exchangeKey: Uint8Array
  readonly recoveryKey: Uint8Array | null
  readonly holdsRoot: boolean
  readonly name: string | null
}

/** Gives a person a role. With a device, it admits them. */
export interface Grant {
  readonly op: 'GRANT'
  readonly id: string
  readonly role: Role
  /** Encrypted, in a private database. */
  readonly prefix: string | Uint8Array | null
  readonly name: string | null
  readonly device: Device | null
  /** The invitation that it answers. */
  readonly via: string | null
}

/** Adds a device of a member. */
export interface Enrolment {
  readonly op: 'DEVICE'
  readonly id: string
  readonly device: Device
  readonly via: string | null
}

export interface Removal {
  readonly op: 'REMOVE'
  readonly id: string
}

/** Removes one device. */
export interface Drop {
  readonly op: 'DROP'
  readonly id: string
  readonly publicKey: string
}

/** Gives the key of an epoch to some recipients. `EPOCH` also starts it, and wraps earlier keys under it. */
export interface Handover {
  readonly op: 'EPOCH' | 'KEYS'
  readonly epoch: string
  readonly wraps: Uint8Array
  readonly earlier: readonly (readonly [epoch: string, wrapped: Uint8Array])[]
}

/** Says that wraps which these devices made for its author do not open. */
export interface Ask {
  readonly op: 'ASK'
  readonly bad: readonly string[]
}

export type Change = Grant | Enrolment | Removal | Drop
export type Control = Change | Handover | Ask

/** A recipient's tag, then HPKE's encapsulated secret and ciphertext. */
export const WRAP: { readonly tag: number; readonly secret: number; readonly size: number } = {
  tag: 16,
  secret: 32,
  size: 96,
}

const OPS = new Set(['GRANT', 'DEVICE', 'REMOVE', 'DROP', 'EPOCH', 'KEYS', 'ASK'])
const MAX_TEXT = 200

export function isControl(operation: Operation | undefined): boolean {
  return operation !== undefined && OPS.has(operation.op)
}

/** Names are shown in terminals and pages, so nothing in one may move the cursor or turn the text around. */
export function isName(name: unknown): name is string {
  return isText(name) && !/[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069]/u.test(name)
}

const isText = (text: unknown): text is string => typeof text === 'string' && text !== '' && text.length <= MAX_TEXT
const isHex = (text: unknown, bytes: number): text is string =>
  typeof text === 'string' && text.length === bytes * 2 && /^[0-9a-f]+$/.test(text)

export function deviceOf({ publicKey, exchangeKey, recoveryKey, holdsRoot, name }: Card): Device {
  return { publicKey, exchangeKey, recoveryKey: recoveryKey ?? null, holdsRoot, name: name ?? null }
}

/** Reads an operation from anybody. A string says what is wrong with it. */
export async function readControl({ op, key, value }: Operation): Promise<Control | string> {
  const fields = (value ?? {}) as Record<string, unknown>
  if (op === 'EPOCH' || op === 'KEYS') return readHandover(op, key, fields)
  if (op === 'ASK') {
    const { bad } = fields
    return Array.isArray(bad) && bad.every((tag) => isHex(tag, WRAP.tag)) ? { op, bad } : 'it names no devices'
  }
  if (!isName(key)) return 'it names no member'
  if (op === 'REMOVE') return { op, id: key }
  const { publicKey, card, role, prefix = null, name = null, via = null } = fields
  if (op === 'DROP') return isHex(publicKey, 33) ? { op, id: key, publicKey } : 'it names no device'
  if (via !== null && !isName(via)) return 'its invitation is not a short text'
  const device = card === undefined ? null : await readDevice(card, key)
  if (typeof device === 'string') return device
  if (op === 'DEVICE') return device ? { op, id: key, device, via } : 'it has no card'
  if (!isRole(role)) return 'it names no role'
  if (name !== null && !isName(name)) return 'its name is not a short text'
  if (prefix !== null && (role !== 'writer' || !(typeof prefix === 'string' || prefix instanceof Uint8Array))) {
    return 'a prefix is a text, and is for a writer'
  }
  return { op: 'GRANT', id: key, role, prefix, name, device, via }
}

async function readDevice(bytes: unknown, id: string): Promise<Device | string> {
  if (!(bytes instanceof Uint8Array)) return 'its card is not bytes'
  const card = await readCard(bytes).catch(messageOf)
  if (typeof card === 'string') return card
  return card.id === id ? deviceOf(card) : 'its card is that of another person'
}

function readHandover(op: Handover['op'], epoch: unknown, fields: Record<string, unknown>): Handover | string {
  const { wraps, earlier = [] } = fields
  if (!isHex(epoch, 32)) return 'it names no epoch'
  if (!(wraps instanceof Uint8Array) || wraps.length % WRAP.size !== 0) return 'its wraps are malformed'
  const isLink = (link: unknown): boolean =>
    Array.isArray(link) && link.length === 2 && isHex(link[0], 32) && link[1] instanceof Uint8Array
  if (!Array.isArray(earlier) || !earlier.every(op === 'EPOCH' ? isLink : () => false)) {
    return 'its earlier keys are malformed'
  }
  return { op, epoch, wraps, earlier }
}
